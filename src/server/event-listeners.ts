import { auditListener } from '../audit/audit.listener';
import { pushListener } from '../delivery/push/push.listener';
import { webhookListener } from '../delivery/webhooks/webhook.listener';
import type { ReferralEventListener } from '../events/event-listener';
import { EventRecorder } from '../events/event-recorder';
import type { Database } from '../platform/database/database';
import { searchIndexListener } from '../search/search-index.listener';
import { newsListener } from '../worklists/news.listener';

/** The listeners that run when a referral changes. A new channel adds its listener here. */
export const EVENT_LISTENERS: ReferralEventListener[] = [
  searchIndexListener,
  newsListener,
  pushListener,
  webhookListener,
  auditListener,
];

/** Creates a recorder for the command line, which builds its few services by hand and does not start Nest. */
export const eventRecorderFor = (database: Database): EventRecorder => new EventRecorder(database, EVENT_LISTENERS);
