package fcc;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.fhir.ucum.UcumEssenceService;
import org.fhir.ucum.UcumException;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_40_50;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_43_50;
import org.hl7.fhir.exceptions.DefinitionException;
import org.hl7.fhir.r5.conformance.profile.ProfileUtilities;
import org.hl7.fhir.r5.context.ContextUtilities;
import org.hl7.fhir.r5.context.SimpleWorkerContext;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.r5.model.Parameters;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.structuremap.StructureMapUtilities;
import org.hl7.fhir.r5.utils.validation.ValidatorSession;
import org.hl7.fhir.r5.utils.validation.constants.BestPracticeWarningLevel;
import org.hl7.fhir.r5.utils.validation.constants.ReferenceValidationPolicy;
import org.hl7.fhir.utilities.VersionUtilities;
import org.hl7.fhir.utilities.npm.NpmPackage;
import org.hl7.fhir.utilities.validation.ValidationMessage;
import org.hl7.fhir.validation.ValidatorSettings;
import org.hl7.fhir.validation.ValidatorUtils;
import org.hl7.fhir.validation.instance.InstanceValidator;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;
import org.hl7.fhir.validation.service.model.InstanceValidatorParameters;

/**
 * HL7's tools over one set of definitions. ValidationEngine is not used: it asks a package registry for
 * hl7.fhir.xver-extensions as it starts, and its fetcher downloads packages and resources.
 */
final class Definitions {
  private final SimpleWorkerContext context;
  private InstanceValidator validator;

  private Definitions(SimpleWorkerContext context) {
    this.context = context;
    context.setCanRunWithoutTerminology(true);
    context.setNoTerminologyServer(true);
    context.setAllowLoadingDuplicates(true);
    context.setExpansionParameters(new Parameters());
    context.setLocale(Locale.US);
  }

  /** The first folder holds the core package. */
  static Definitions ofPackages(List<String> folders) throws IOException {
    NpmPackage core = NpmPackage.fromFolder(folders.get(0));
    var context = new SimpleWorkerContext.SimpleWorkerContextBuilder()
        .withAllowLoadingDuplicates(true)
        .withTerminologyCachePath("n/a")
        .fromPackage(core, ValidatorUtils.loaderForVersion(core.fhirVersion()), false);
    var definitions = new Definitions(context);
    try (InputStream units = InstanceValidator.class.getClassLoader().getResourceAsStream("ucum-essence.xml")) {
      context.setUcumService(new UcumEssenceService(units));
    } catch (UcumException cause) {
      throw new IOException(cause);
    }
    for (String folder : folders.subList(1, folders.size())) {
      NpmPackage loaded = NpmPackage.fromFolder(folder);
      context.loadFromPackage(loaded, ValidatorUtils.loaderForVersion(loaded.fhirVersion()));
    }
    return definitions;
  }

  Definitions copy() throws IOException {
    return new Definitions(new SimpleWorkerContext(context));
  }

  void add(List<String> texts) throws IOException {
    if (!texts.isEmpty()) validator = null;
    List<StructureDefinition> profiles = new ArrayList<>();
    for (String text : texts) {
      Resource resource = parse(text);
      context.cacheResource(resource);
      if (resource instanceof StructureDefinition profile) profiles.add(profile);
    }
    for (StructureDefinition profile : profiles) if (!profile.hasSnapshot()) generate(profile, new ArrayList<>());
  }

  void validate(String text, List<String> urls, List<ValidationMessage> messages) {
    if (validator == null) validator = newValidator();
    List<StructureDefinition> profiles = new ArrayList<>();
    for (String url : urls) profiles.add(structure(url));
    validator.validate(null, messages, streamOf(text), isXml(text) ? FhirFormat.XML : FhirFormat.JSON, profiles);
  }

  String snapshot(String text, List<ValidationMessage> messages) throws IOException {
    var profile = (StructureDefinition) parse(text);
    profile.setSnapshot(null);
    generate(profile, messages);
    return compose(profile);
  }

  String parseMap(String text) throws IOException {
    return compose(new StructureMapUtilities(context).parse(text, "map"));
  }

  /** With the IG Publisher's settings: it sorts a differential first, and slices choices as R4 and later do. */
  private void generate(StructureDefinition profile, List<ValidationMessage> messages) {
    StructureDefinition base = structure(profile.getBaseDefinition());
    var generator = new ProfileUtilities(context, messages, new ContextUtilities(context));
    generator.setNewSlicingProcessing(true);
    generator.setThrowException(false);
    generator.setIds(profile, false);
    if (profile.getDerivation() == StructureDefinition.TypeDerivationRule.CONSTRAINT) {
      List<String> faults = new ArrayList<>();
      generator.sortDifferential(base, profile, profile.getUrl(), faults, true);
      if (!faults.isEmpty()) throw new DefinitionException(faults.get(0));
    }
    generator.generateSnapshot(base, profile, profile.getUrl(), "http://example.org/fhir/", profile.getName());
    profile.setGeneratedSnapshot(true);
  }

  private StructureDefinition structure(String url) {
    StructureDefinition found = context.fetchResource(StructureDefinition.class, url);
    if (found == null) throw new DefinitionException("Unknown StructureDefinition " + url);
    return found;
  }

  /** The command line's defaults, but as for a guide's examples: example URLs are allowed, and no HL7 work group is asked for. */
  private InstanceValidator newValidator() {
    var made = new InstanceValidator(context, null, null, new ValidatorSession(), new ValidatorSettings());
    made.initializeFromParameters(new InstanceValidatorParameters());
    made.setAllowExamples(true);
    made.setExample(true);
    made.setBestPracticeWarningLevel(BestPracticeWarningLevel.Ignore);
    made.setFetcher(new LocalFetcher(context));
    made.setPolicyAdvisor(new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE, null));
    return made;
  }

  private Resource parse(String text) throws IOException {
    return ValidatorUtils.loaderForVersion(context.getVersion()).loadResource(streamOf(text), !isXml(text));
  }

  private String compose(Resource resource) throws IOException {
    if (VersionUtilities.isR4Ver(context.getVersion()))
      return new org.hl7.fhir.r4.formats.JsonParser().composeString(VersionConvertorFactory_40_50.convertResource(resource));
    if (VersionUtilities.isR4BVer(context.getVersion()))
      return new org.hl7.fhir.r4b.formats.JsonParser().composeString(VersionConvertorFactory_43_50.convertResource(resource));
    return new org.hl7.fhir.r5.formats.JsonParser().composeString(resource);
  }

  private static boolean isXml(String text) {
    return text.replace("\uFEFF", "").stripLeading().startsWith("<");
  }

  private static InputStream streamOf(String text) {
    return new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
  }
}
