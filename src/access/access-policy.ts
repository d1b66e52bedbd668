import type { Client } from './client.entity';
import type { ClientPrincipal, Principal } from './principal';

/** The one place that says who may do what to a referral. Every feature asks here, whatever its caller has checked. */

const ACTIONS_BY_ROLE = {
  pms: ['create', 'view', 'viewRelated', 'issueLink', 'attach', 'submit'],
  provider: ['view', 'search', 'triage'],
  link: ['checkIdentity'],
  session: [
    'view',
    'viewRelated',
    'correct',
    'keepTyping',
    'attach',
    'submit',
    'print',
    'close',
    'withdraw',
    'sendElsewhere',
  ],
  endedSession: ['keepTyping'],
  operator: ['view', 'move', 'export', 'purge'],
  system: ['view'],
} as const satisfies Record<Principal['role'], string[]>;

export type ReferralAction = (typeof ACTIONS_BY_ROLE)[Principal['role']][number];

/** The columns of a referral that decide whose it is. */
export interface ReferralOwners {
  id: string;
  clientId: string;
  /** Null until the referral is submitted, so no provider sees a draft. */
  providerOdsCode: string | null;
}

/** The referral does not exist, or the principal may not do this to it. A caller is never told which. */
export class ReferralNotFound extends Error {}

export class PracticeNotAllowed extends Error {}

const roleMay = ({ role }: Principal, action: ReferralAction): boolean =>
  (ACTIONS_BY_ROLE[role] as readonly ReferralAction[]).includes(action);

function owns(principal: Principal, referral: ReferralOwners): boolean {
  switch (principal.role) {
    case 'pms':
      return referral.clientId === principal.id;
    case 'provider':
      return referral.providerOdsCode !== null && actsFor(principal, referral.providerOdsCode);
    case 'link':
    case 'session':
    case 'endedSession':
      return referral.id === principal.referralId;
    case 'operator':
    case 'system':
      return true;
  }
}

export const may = (principal: Principal, action: ReferralAction, referral: ReferralOwners): boolean =>
  roleMay(principal, action) && owns(principal, referral);

/** Returns the referral if the principal may do this to it, and throws `ReferralNotFound` if not. */
export function authorize<T extends ReferralOwners>(
  principal: Principal,
  action: ReferralAction,
  referral: T | null,
): T {
  if (!referral || !may(principal, action, referral)) throw new ReferralNotFound();
  return referral;
}

/** A client with no practices listed may refer for any. */
export const mayReferFor = ({ odsCodes }: Client, practice: string): boolean =>
  odsCodes.length === 0 || odsCodes.includes(practice);

export function authorizeCreate(principal: ClientPrincipal, practice: string): void {
  if (!roleMay(principal, 'create') || !mayReferFor(principal, practice)) throw new PracticeNotAllowed();
}

/** The provider organisations to which a search must be limited. */
export const searchScopeOf = (principal: ClientPrincipal): string[] =>
  roleMay(principal, 'search') ? principal.odsCodes : [];

/** Whether the principal is this provider organisation's own system. */
export const actsFor = (principal: ClientPrincipal, odsCode: string): boolean =>
  principal.role === 'provider' && principal.odsCodes.includes(odsCode);

/**
 * The other referrals that may be pointed out to whoever can view this one: those of the same practice and client.
 * Without the client, any PMS could learn of a referral by posting one like it.
 */
export const duplicateScopeOf = <T extends { clientId: string; practiceOdsCode: string }>({
  clientId,
  practiceOdsCode,
}: T): Pick<T, 'clientId' | 'practiceOdsCode'> => ({ clientId, practiceOdsCode });
