// The view, the filters and the open test are kept in the address, so that a reload, a link and the back button
// restore them.

export const VIEWS = ['overview', 'tests', 'timing', 'coverage', 'access'] as const;
export type View = (typeof VIEWS)[number];

export const FILTERS = ['q', 'show', 'suite', 'folder', 'topic', 'operation'] as const;
export type PageRoute = Partial<Record<'view' | 'test' | (typeof FILTERS)[number], string>>;

export function currentRoute(): PageRoute {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function viewOf(route: PageRoute): View {
  const isAboutTests = route.test !== undefined || FILTERS.some((filter) => route[filter] !== undefined);
  return VIEWS.find((view) => view === route.view) ?? (isAboutTests ? 'tests' : 'overview');
}

export function hrefOf(route: PageRoute): string {
  return `#${new URLSearchParams(Object.entries(route).filter(([, value]) => value !== undefined))}`;
}

/** Changes the route in place: typing and stepping through the list must not fill the browser's history. */
export function replaceRoute(change: PageRoute): void {
  location.replace(hrefOf({ ...currentRoute(), view: 'tests', ...change }));
  dispatchEvent(new Event('hashchange'));
}
