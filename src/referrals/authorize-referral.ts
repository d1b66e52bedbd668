import type { EntityManager } from 'typeorm';
import { authorize, type ReferralAction, type ReferralOwners } from '../access/access-policy';
import type { Principal } from '../access/principal';
import { query } from '../platform/database/statements';
import type { Referral } from './referral.entity';

type Summary = ReferralOwners & Pick<Referral, 'status'>;

/** Applies the access policy to a referral by its ID, without loading its details. */
export async function authorizeById(
  manager: EntityManager,
  principal: Principal,
  action: ReferralAction,
  id: string,
): Promise<Summary> {
  const [row] = await query<Summary>(
    manager,
    `SELECT id, status, client_id AS "clientId", practice_ods_code AS "practiceOdsCode", provider_ods_code AS "providerOdsCode"
     FROM referrals WHERE id = ?`,
    id,
  );
  return authorize(principal, action, row ?? null);
}
