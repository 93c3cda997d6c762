// Where the site is, and what a page says of itself.

export const ROOT = new URL("../../", import.meta.url).href;
export const factsOf = (main) => JSON.parse(main.querySelector(".meca-facts").textContent);

const { assets } = factsOf(document.querySelector("main"));
export const ASSETS = Object.fromEntries(Object.entries(assets).map(([name, path]) => [name, ROOT + path]));
export const isOfThisBuild = (main) => JSON.stringify(factsOf(main).assets) === JSON.stringify(assets);
export const PROJECTED = new URLSearchParams(location.search).has("slides");

export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
