import type { Practice } from '../details/clinician.dto';
import type { Address, Name } from '../details/person.dto';

export const joined = (parts: (string | null | undefined)[], separator: string): string | null =>
  parts.filter(Boolean).join(separator) || null;

/** A full name that disagrees with the parts is shown beside them: we cannot tell which is right. */
export function formatName(name: Name | null | undefined): string | null {
  if (!name) return null;
  const { prefix, given, family, fullName } = name;
  const inParts = joined([prefix, given, family], ' ');
  if (!fullName || !inParts || inParts.includes(fullName)) return inParts ?? fullName;
  if (![given, family].every((part) => !part || fullName.includes(part))) return `${inParts} (${fullName})`;
  return prefix && !fullName.startsWith(prefix) ? `${prefix} ${fullName}` : fullName;
}

export const formatAddress = (address: Address | null | undefined): string | null =>
  joined([...(address?.line ?? []), address?.postcode], ', ');

export const formatPractice = ({ name, ODSCode }: Practice): string => (name ? `${name} (${ODSCode})` : ODSCode);
