// A student's copy of a lesson: save it, download it, or set it aside and get the original back.

// Two saves that overlap, as they do on a slow computer, raise a false "File Changed" alarm.
const queues = new WeakMap();
function inTurn(context, task) {
  const done = (queues.get(context) ?? Promise.resolve()).then(task, task);
  queues.set(context, done);
  return done;
}

function saveSafely(context) {
  const save = context.save.bind(context);
  context.save = () =>
    inTurn(context, async () => {
      const before = context.model.toString();
      await save();
      // JupyterLab counts what was typed during a save as saved.
      if (!context.isDisposed && context.model.toString() !== before) context.model.dirty = true;
    });
}

export function activate(app, lab, notebooks) {
  const { Dialog, Notification, PageConfig, showDialog, showErrorMessage, tr } = lab;
  const { commands } = app;
  const { contents } = app.serviceManager;
  const editions = JSON.parse(PageConfig.getOption("courseLessons"));
  // Which edition of a lesson the student's copy began from.
  const began = (path) => `course-edition:${PageConfig.getBaseUrl()}${path}`;

  async function unusedName(path) {
    const folder = await contents.get(path.slice(0, path.lastIndexOf("/")), { content: true });
    const taken = new Set(folder.content.map((file) => file.path));
    for (let number = 1; ; number++) {
      const name = path.replace(/\.ipynb$/, `-mine-${number}.ipynb`);
      if (!taken.has(name)) return name;
    }
  }

  async function getOriginal({ context }) {
    const { path } = context;
    const aside = await unusedName(path);
    const { button } = await showDialog({
      title: tr("Get the original lesson back?"),
      body: tr("Your version will be kept as {name}, in the list on the left.")
        .replace("{name}", () => aside.split("/").pop()),
      buttons: [
        Dialog.cancelButton({ label: tr("Cancel") }),
        Dialog.okButton({ label: tr("Keep mine and get the original") }),
      ],
    });
    if (!button.accept) return;
    const save = (to, content) => contents.save(to, { type: "notebook", format: "json", content });
    try {
      const response = await fetch(`${PageConfig.getBaseUrl()}files/${path}`, { cache: "no-cache" });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      const original = await response.json();
      await inTurn(context, async () => {
        await save(aside, context.model.toJSON());
        await save(path, original);
        await context.revert();
      });
    } catch (error) {
      const advice = tr("Your work is unchanged. Check your connection, and try again.");
      return showErrorMessage(tr("The original could not be fetched"), `${advice} (${error.message})`);
    }
    localStorage.setItem(began(path), editions[path]);
  }

  commands.addCommand("course:original", {
    label: () => tr("Get the original"),
    caption: () => tr("Keep your version under another name, and open the lesson as it is published"),
    isVisible: () => notebooks.currentWidget?.context.path in editions,
    execute: () => getOriginal(notebooks.currentWidget),
  });

  commands.addCommand("course:download", {
    label: () => tr("Download"),
    caption: () => tr("Save this notebook, with your work, as a file on your computer"),
    execute() {
      const { context } = notebooks.currentWidget;
      const text = JSON.stringify(context.model.toJSON(), null, 1);
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
      link.download = context.path.split("/").pop();
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    },
  });

  notebooks.currentChanged.connect(() => {
    commands.notifyCommandChanged("course:original");
    commands.notifyCommandChanged("course:download");
  });
  notebooks.widgetAdded.connect((_, panel) => {
    const { path } = panel.context;
    // A second view of a notebook shares its context.
    if (!queues.has(panel.context)) inTurn(panel.context, () => saveSafely(panel.context));
    if (!(path in editions)) return;
    const edition = localStorage.getItem(began(path));
    if (edition === null) {
      localStorage.setItem(began(path), editions[path]);
    } else if (edition !== editions[path]) {
      const news = tr("This lesson has been revised. You are working on your own, older copy.", panel);
      Notification.info(news, {
        // On a slow computer, a timer could run out while the lesson is still being drawn.
        autoClose: false,
        actions: [{ label: tr("Get the new one", panel), callback: () => getOriginal(panel) }],
      });
    }
  });
}
