package fcc;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.ObjectConverter;
import org.hl7.fhir.r5.model.CanonicalResource;
import org.hl7.fhir.r5.model.CanonicalType;
import org.hl7.fhir.r5.model.Resource;
import org.hl7.fhir.r5.utils.validation.IResourceValidator;
import org.hl7.fhir.r5.utils.validation.IValidatorResourceFetcher;

/** Finds only the loaded definitions. What lies on the web cannot be asked for, so every URL counts as resolving. */
record LocalFetcher(IWorkerContext context) implements IValidatorResourceFetcher {
  @Override
  public Element fetch(IResourceValidator validator, Object app, String url) throws IOException {
    Resource found = context.fetchResource(Resource.class, url);
    return found == null ? null : new ObjectConverter(context).convert(found);
  }

  @Override
  public boolean resolveURL(IResourceValidator validator, Object app, String path, String url,
      IWorkerContext.VersionResolutionRules rules, String type, boolean canonical, List<CanonicalType> targets) {
    return true;
  }

  @Override
  public byte[] fetchRaw(IResourceValidator validator, String url) throws IOException {
    throw new IOException("The reference makes no network request");
  }

  @Override
  public IValidatorResourceFetcher setLocale(Locale locale) {
    return this;
  }

  @Override
  public CanonicalResource fetchCanonicalResource(IResourceValidator validator, Object app, String url) {
    return null;
  }

  @Override
  public boolean fetchesCanonicalResource(IResourceValidator validator, String url) {
    return false;
  }

  @Override
  public Set<ResourceVersionInformation> fetchCanonicalResourceVersions(IResourceValidator validator, Object app, String url) {
    return Set.of();
  }
}
