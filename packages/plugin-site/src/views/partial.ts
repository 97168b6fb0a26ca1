import { exampleScenarioView } from "./behavior/example-scenario.ts";
import { actorDefinitionView, requirementsView } from "./behavior/requirements.ts";
import { subscriptionTopicView } from "./behavior/subscription-topic.ts";
import { activityDefinitionView } from "./knowledge/activity-definition.ts";
import { libraryView } from "./knowledge/library.ts";
import { measureView } from "./knowledge/measure.ts";
import { planDefinitionView } from "./knowledge/plan-definition.ts";

/** These show what matters in a resource, and not all of it, so its narrative follows them. */
export const partialViews = {
  ActivityDefinition: activityDefinitionView,
  ActorDefinition: actorDefinitionView,
  ExampleScenario: exampleScenarioView,
  Library: libraryView,
  Measure: measureView,
  PlanDefinition: planDefinitionView,
  Requirements: requirementsView,
  SubscriptionTopic: subscriptionTopicView,
};
