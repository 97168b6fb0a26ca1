import { crc32, deflateSync } from "node:zlib";
import type { Picture } from "./index.ts";

type Point = [x: number, y: number];

function toSegment([x, y]: Point, [ax, ay]: Point, [bx, by]: Point): number {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - ax - along * dx, y - ay - along * dy);
}

/** How far a point is from a shape's ink. Inside it, that is negative. */
function distanceTo(shape: string, reach: number): (point: Point) => number {
  const points = shape
    .replace(/^[#o]/, "")
    .split(" ")
    .map((pair) => pair.split(",").map(Number) as Point);
  const [[x, y], [radius]] = points as [Point, Point];
  if (shape[0] === "o") return (point) => Math.abs(Math.hypot(point[0] - x, point[1] - y) - radius) - reach;
  const edges = points.map((point, at) => [points.at(at - 1) as Point, point] as const).slice(shape[0] === "#" ? 0 : 1);
  return (point) => {
    const distance = Math.min(...edges.map(([a, b]) => toSegment(point, a, b)));
    if (shape[0] !== "#") return distance - reach;
    const crossed = edges.filter(
      ([[ax, ay], [bx, by]]) =>
        ay > point[1] !== by > point[1] && point[0] < ax + ((point[1] - ay) * (bx - ax)) / (by - ay),
    );
    return crossed.length % 2 ? -distance : distance;
  };
}

/** Each pixel's ink, from 0 to 255, row by row. */
function inkOf({ width, height, shapes, scale, reach }: Picture): Uint8Array {
  const distances = shapes.map((shape) => distanceTo(shape, reach));
  return Uint8Array.from({ length: width * height }, (_, at) => {
    const point: Point = [((at % width) + 0.5) / scale, (Math.floor(at / width) + 0.5) / scale];
    return 255 * Math.max(0, Math.min(1, 0.5 - scale * Math.min(...distances.map((distance) => distance(point)))));
  });
}

const bytesOf = (value: number, length: number): number[] =>
  Array.from({ length }, (_, at) => (value >>> (8 * (length - 1 - at))) & 255);

/** Its palette has the one colour at each opacity. */
function png(picture: Picture): Uint8Array {
  const { width, height, color } = picture;
  const chunk = (name: string, data: ArrayLike<number>): Buffer => {
    const body = Buffer.concat([Buffer.from(name), Uint8Array.from(data)]);
    return Buffer.concat([Buffer.from(bytesOf(data.length, 4)), body, Buffer.from(bytesOf(crc32(body), 4))]);
  };
  const [ink, rows] = [inkOf(picture), new Uint8Array((width + 1) * height)];
  for (let y = 0; y < height; y++) rows.set(ink.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  const opacities = Array.from({ length: 256 }, (_, at) => at);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", [...bytesOf(width, 4), ...bytesOf(height, 4), 8, 3, 0, 0, 0]),
    chunk(
      "PLTE",
      opacities.flatMap(() => bytesOf(color, 3)),
    ),
    chunk("tRNS", opacities),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", []),
  ]);
}

/** Each pixel is a code of its own. The code that clears the table comes often enough to keep all at eight bits. */
function gif(picture: Picture): Uint8Array {
  const { width, height, color } = picture;
  const [clear, end, perBlock] = [128, 129, 100];
  const size = [width, height].flatMap((side) => bytesOf(side, 2).reverse());
  const pixels = inkOf(picture).map((ink) => Number(ink > 100));
  const blocks = Array.from({ length: Math.ceil(pixels.length / perBlock) }, (_, at) => {
    const part = pixels.subarray(at * perBlock, (at + 1) * perBlock);
    return [part.length + 1, clear, ...part];
  });
  const screen = [...Buffer.from("GIF89a"), ...size, 0x80, 0, 0, 255, 255, 255, ...bytesOf(color, 3)];
  const firstIsClear = [0x21, 0xf9, 4, 1, 0, 0, 0, 0];
  return Uint8Array.from([screen, firstIsClear, 0x2c, 0, 0, 0, 0, size, 0, 7, blocks, 1, end, 0, 0x3b].flat(2));
}

export function draw(picture: Picture, path: string): Uint8Array {
  return path.endsWith(".gif") ? gif(picture) : png(picture);
}
