// The two functions through which JupyterLab loads a prebuilt extension. A bundler usually writes
// them; these few lines spare the course Node.js.
(() => {
  const here = document.currentScript.src;
  const PARTS = ["work", "starting", "links", "myst", "looks"];
  const LIBRARIES = ["apputils", "coreutils", "notebook", "rendermime"];
  let shared;
  const library = async (name) => (await Object.values(shared[`@jupyterlab/${name}`])[0].get())();

  // An edition's notebooks are in a folder named after its language, as in fr/lessons.
  function translator({ PageConfig }, notebooks) {
    const words = JSON.parse(PageConfig.getOption("courseWords") || "{}");
    return (text, panel = notebooks.currentWidget) =>
      words[panel?.context.path.split("/")[0]]?.[text] ?? text;
  }

  (window._JUPYTERLAB ??= {})["demolib-course"] = {
    init(scope) {
      shared = scope;
    },
    async get() {
      const libraries = await Promise.all(LIBRARIES.map(library));
      const lab = Object.assign({}, ...libraries);
      const plugins = PARTS.map(async (name) => {
        const { activate } = await import(new URL(`${name}.js`, here));
        return {
          id: `demolib-course:${name}`,
          autoStart: true,
          requires: [lab.INotebookTracker, lab.IRenderMimeRegistry],
          activate: (app, notebooks, ...services) =>
            activate(app, { ...lab, tr: translator(lab, notebooks) }, notebooks, ...services),
        };
      });
      const module = { __esModule: true, default: await Promise.all(plugins) };
      return () => module;
    },
  };
})();
