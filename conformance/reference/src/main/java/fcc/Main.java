package fcc;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.management.OperatingSystemMXBean;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import org.hl7.fhir.utilities.http.ManagedWebAccess;
import org.hl7.fhir.utilities.validation.ValidationMessage;

/** Reads one request from each line of stdin, and writes one answer to a line of stdout. See reference.ts. */
public final class Main {
  private static final OperatingSystemMXBean CPU = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
  private final Map<List<String>, Definitions> byPackages = new HashMap<>();
  private List<String> lastPackages;
  private List<String> lastTexts = List.of();
  private Definitions last;
  /** The CPU time at which the request in hand started. */
  private volatile long started = Long.MAX_VALUE;

  public static void main(String[] args) throws IOException {
    forbidNetwork();
    var answers = new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8);
    // The library prints to stdout here and there.
    System.setOut(System.err);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var main = new Main();
    main.endWhenStuck(answers);
    for (String line; (line = requests.readLine()) != null; )
      answers.println(main.answer(JsonParser.parseString(line).getAsJsonObject()));
  }

  /** The library's own switch, and behind it the JVM's, which every HTTP client asks before it connects. */
  private static void forbidNetwork() {
    ManagedWebAccess.setAccessPolicy(ManagedWebAccess.WebAccessPolicy.PROHIBITED);
    ProxySelector.setDefault(new ProxySelector() {
      @Override
      public List<Proxy> select(URI uri) {
        throw new SecurityException("The reference makes no network request: " + uri);
      }

      @Override
      public void connectFailed(URI uri, SocketAddress address, IOException cause) {}
    });
  }

  /** The library loops for ever on a few inputs, and a thread cannot be stopped: the process ends, and says so. */
  private void endWhenStuck(PrintStream answers) {
    Thread worker = Thread.currentThread();
    new Timer(true).schedule(new TimerTask() {
      @Override
      public void run() {
        if (CPU.getProcessCpuTime() - started < 60e9) return;
        for (StackTraceElement frame : worker.getStackTrace()) System.err.println(frame);
        answers.println("{\"issues\":[],\"thrown\":\"The reference did not finish in a minute.\",\"ended\":true}");
        Runtime.getRuntime().halt(1);
      }
    }, 1000, 1000);
  }

  private JsonObject answer(JsonObject request) throws IOException {
    List<String> packages = strings(request, "packages");
    if (!byPackages.containsKey(packages)) byPackages.put(packages, Definitions.ofPackages(packages));
    var answer = new JsonObject();
    List<ValidationMessage> messages = new ArrayList<>();
    try {
      started = CPU.getProcessCpuTime();
      Definitions definitions = with(packages, strings(request, "definitions"));
      String text = request.get("text").getAsString();
      switch (request.get("operation").getAsString()) {
        case "validate" -> definitions.validate(text, strings(request, "profiles"), messages);
        case "snapshot" -> answer.addProperty("resource", definitions.snapshot(text, messages));
        case "fml" -> answer.addProperty("resource", definitions.parseMap(text));
        default -> throw new IllegalArgumentException("Unknown operation");
      }
      answer.addProperty("seconds", (CPU.getProcessCpuTime() - started) / 1e9);
    } catch (OutOfMemoryError fatal) {
      throw fatal;
    } catch (Exception | Error thrown) {
      answer.addProperty("thrown", thrown + " at " + (thrown.getStackTrace().length > 0 ? thrown.getStackTrace()[0] : ""));
    }
    started = Long.MAX_VALUE;
    var issues = new JsonArray();
    for (ValidationMessage message : messages) if (!message.getLevel().isHint()) issues.add(issueOf(message));
    answer.add("issues", issues);
    return answer;
  }

  /** A copy of the definitions is costly. Requests for a profile and its child come together, so the last copy is added to. */
  private Definitions with(List<String> packages, List<String> texts) throws IOException {
    if (texts.isEmpty()) return byPackages.get(packages);
    int known = lastTexts.size();
    if (!packages.equals(lastPackages) || texts.size() < known || !texts.subList(0, known).equals(lastTexts)) {
      last = byPackages.get(packages).copy();
      known = 0;
    }
    // If a definition is refused, the copy is half filled and must not be used again.
    lastPackages = null;
    last.add(texts.subList(known, texts.size()));
    lastPackages = packages;
    lastTexts = texts;
    return last;
  }

  private static JsonObject issueOf(ValidationMessage message) {
    var issue = new JsonObject();
    issue.addProperty("severity", message.getLevel().isError() ? "error" : "warning");
    issue.addProperty("code", message.getMessageId() == null ? "" : message.getMessageId());
    issue.addProperty("path", message.getLocation() == null ? "" : message.getLocation());
    issue.addProperty("message", message.getMessage());
    return issue;
  }

  private static List<String> strings(JsonObject request, String name) {
    if (!request.has(name)) return List.of();
    return request.getAsJsonArray(name).asList().stream().map(JsonElement::getAsString).toList();
  }
}
