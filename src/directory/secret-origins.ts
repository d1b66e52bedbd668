import type { ServiceChange } from './service-columns';
import type { Service } from './service.entity';

/** A service's secrets are used only at the origin that they were set for, so that a new address cannot collect them. */

export type SecretName = 'credentials' | 'clientCertificate';

const originOf = (url: string | null | undefined): string | null => (url ? new URL(url).origin : null);

/** Where each secret would be used now. BaRS's own key is not here: it is only ever stored together with its URLs. */
const destinationsOf = ({ endpoint, bars }: Service): Record<SecretName, string | null> => ({
  credentials: originOf(endpoint),
  clientCertificate: originOf(endpoint ?? bars?.url),
});

/** Binds the secrets that this change sets. One that is set before the service has an address takes the first it gets. */
export function bindSecrets(service: Service, change: ServiceChange): Service {
  const destinations = destinationsOf(service);
  const boundOrigin = (name: SecretName): string | null => {
    if (!service[name]) return null;
    return change[name] ? destinations[name] : (service[`${name}Origin`] ?? destinations[name]);
  };
  return {
    ...service,
    credentialsOrigin: boundOrigin('credentials'),
    clientCertificateOrigin: boundOrigin('clientCertificate'),
  };
}

/** The secrets that were set for another origin. While there are any, nothing is sent to the service. */
export function staleSecrets(service: Service): SecretName[] {
  const destinations = destinationsOf(service);
  return (['credentials', 'clientCertificate'] as const).filter(
    (name) => service[name] && destinations[name] && service[`${name}Origin`] !== destinations[name],
  );
}
