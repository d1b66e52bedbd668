import type { StaffPrincipal } from '../../access/principal';
import type { HttpResult } from '../../platform/http/http-result';
import type { WorklistPage } from '../../worklists/worklist-reader';
import { pageNumberIn } from './form-answers';
import { tryForm } from './form-failure';
import { StaffPageRenderer } from './staff-page-renderer';
import { type Area, AREAS } from './staff-paths';
import type { StaffContext } from './staff.guard';
import { listView } from './worklist-view';

type Search = (principal: StaffPrincipal, typed: string, page: number) => Promise<WorklistPage>;

/** Runs a search that was posted from a list, and shows its results. */
export async function searchPage(
  renderer: StaffPageRenderer,
  context: StaffContext,
  area: Area,
  search: Search,
): Promise<HttpResult> {
  const [{ principal, answers }, page] = [context, pageNumberIn(context.answers)];
  let list: object | undefined;
  const failure = await tryForm(async () => {
    list = listView(
      await search(principal, answers.search ?? '', page),
      area === AREAS.hospital ? 'provider' : 'practice',
      page,
    );
  });
  return renderer.render(context, 'search-results', { area: area.path, list }, failure);
}
