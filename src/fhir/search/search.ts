import { Injectable } from '@nestjs/common';
import type { Bundle, BundleEntry, FhirResource } from 'fhir/r4';
import type { KeyHolder } from '../../access/caller';
import { Audit } from '../../audit/audit';
import { Database } from '../../database/database';
import { Directory } from '../../directory/directory';
import { lastTick } from '../../referrals/progress/clock';
import type { Standing } from '../../referrals/progress/stages';
import { entryOf } from '../r4/bundle';
import { idOf } from '../r4/ids';
import { everythingIn, project } from '../r4/projection';
import { healthcareService, providerOrganization } from '../r4/service';
import type { Source } from '../r4/source';
import { FhirResources } from '../resources';
import { deedsOfSearch } from './deeds';
import { included } from './includes';
import type { Pair, Query } from './query';
import { SEARCHABLE, type Searchable } from './searchable';
import { cursorAfter, type Row, type Statement, statementsFor } from './statement';

interface Found {
  matches: FhirResource[];
  /** All that an include could reach. */
  pool: () => FhirResource[];
  sources: Source[];
}

/**
 * The referral as the search's own statement saw it. Were a later change shown, a poller would take that change's
 * time as its mark, and miss the changes to other referrals in between.
 */
const asFound = (source: Source, row: Row): Source =>
  'standing' in row
    ? {
        ...source,
        progress: { ...source.progress, standing: row.standing as Standing, standingAt: String(row.standing_at) },
        steps: source.steps.slice(0, Number(row.step_count)),
      }
    : source;

@Injectable()
export class Search {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly resources: FhirResources,
    private readonly audit: Audit,
  ) {}

  async run(provider: KeyHolder, query: Query): Promise<Bundle> {
    const { type, count, order, cursor, includes, applied, wantsTotal } = query;
    const { base } = this.resources;
    const statements = statementsFor(query, provider.odsCodes, base);
    const lastUpdated = await lastTick(this.database.read);
    const rows = count > 0 ? await this.rows(statements.page) : [];
    const page = rows.slice(0, count);
    const last = rows.length > count ? page.at(-1) : undefined;

    // Counting takes as long as the list is long, so it is done only when asked for, or when this page is all of it.
    const isWhole = count > 0 && cursor === null && !last;
    const counted = !isWhole && (wantsTotal || count === 0) ? await this.rows(statements.total) : [];
    const { matches, pool, sources } = await (type === 'HealthcareService'
      ? this.services(page)
      : this.inReferrals(provider, query, page));
    const entries = (resources: FhirResource[], mode: 'match' | 'include'): BundleEntry[] =>
      resources.map((resource) => ({ ...entryOf(resource, base), search: { mode } }));
    const entry = [
      ...entries(matches, 'match'),
      ...entries(includes.length > 0 ? included(matches, includes, pool()) : [], 'include'),
    ];

    if (type !== 'HealthcareService') {
      const referralIds = sources.map(({ referral }) => referral.id);
      await this.audit.record(provider.actor, ...deedsOfSearch(provider, type, applied, referralIds));
    }
    const requests = entry.flatMap(({ resource }) => (resource?.resourceType === 'ServiceRequest' ? resource.id : []));
    await this.resources.noteRead(sources.filter(({ referral }) => requests.includes(referral.id)));

    const link = (relation: string, after: string | null): { relation: string; url: string } => {
      const pairs: Pair[] = after === null ? applied : [...applied, ['_cursor', after]];
      return { relation, url: `${base}/${type}?${new URLSearchParams(pairs).toString()}`.replace(/\?$/, '') };
    };
    return {
      resourceType: 'Bundle',
      meta: { lastUpdated },
      type: 'searchset',
      total: isWhole ? page.length : counted[0] && Number(counted[0].total),
      link: [link('self', cursor), ...(last ? [link('next', cursorAfter(last, order))] : [])],
      entry: entry.length > 0 ? entry : undefined,
    };
  }

  private rows({ sql, parameters }: Statement): Promise<Row[]> {
    const { read } = this.database;
    return read.query(...read.dataSource.driver.escapeQueryWithParameters(sql, parameters));
  }

  private async services(rows: Row[]): Promise<Found> {
    const held = await Promise.all(rows.map(({ id }) => this.directory.find(String(id))));
    const services = held.filter((service) => service !== null);
    return {
      matches: services.map((service) => healthcareService(service, this.resources.base)),
      pool: () => services.map(({ odsCode }) => providerOrganization(odsCode)),
      sources: [],
    };
  }

  private async inReferrals(provider: KeyHolder, { type }: Query, rows: Row[]): Promise<Found> {
    const { role }: Searchable = SEARCHABLE[type];
    const rowOf = new Map(rows.map((row) => [String(row.referral_id), row]));
    const held = await this.resources.sources(provider, [...rowOf.keys()]);
    const sources = held.map((source) => asFound(source, rowOf.get(source.referral.id) ?? {}));
    const byId = new Map(sources.flatMap((source) => project(source, type)).map((resource) => [resource.id, resource]));
    return {
      matches: rows.flatMap((row) => byId.get(role ? idOf(String(row.referral_id), role) : String(row.id)) ?? []),
      pool: () => sources.flatMap(everythingIn),
      sources,
    };
  }
}
