/** The way from the page to the root of the site, which mdBook's theme declares. */
declare const path_to_root: string | undefined;
