// What comes before MathJax and the modules. A page opened as a file can run no module.

window.MathJax = {
  tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]] },
  chtml: { matchFontHeight: false, scale: 1.1 },
  options: { enableMenu: false },
  startup: { typeset: location.protocol === "file:" },
};

{
  const dark = matchMedia("screen and (prefers-color-scheme: dark)");
  const follow = () => (document.body.dataset.jpThemeLight = !dark.matches);
  dark.addEventListener("change", follow);
  follow();
}

if (location.protocol === "file:") {
  document.querySelector(".meca-menu").insertAdjacentHTML("afterend", `<p class="meca-notice">Ouverte comme un
    fichier, cette page ne s’anime pas. Déposez le dossier du site chez un hébergeur, ou lancez-y
    « python -m http.server ».</p>`);
}
