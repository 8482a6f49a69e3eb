// Say that Python is on its way, which can take minutes, and say so if it does not come.

export function activate(_app, { Notification, tr }, notebooks) {
  const failures = new BroadcastChannel("course-python-failed");

  notebooks.widgetAdded.connect(async (_, panel) => {
    const waiting = tr("Starting Python. The first time, this is a large download: read on meanwhile.", panel);
    const id = Notification.emit(waiting, "in-progress", { autoClose: false });
    const fail = ({ data }) => {
      console.warn(`Python did not start: ${data}`);
      const message = tr("Python could not be downloaded. Check your connection, then reload the page.", panel);
      Notification.update({ id, message, type: "error", autoClose: false });
    };
    const finish = () => {
      failures.removeEventListener("message", fail);
      Notification.dismiss(id);
    };
    failures.addEventListener("message", fail);
    panel.disposed.connect(finish);
    await panel.sessionContext.ready;
    await panel.sessionContext.session?.kernel?.info;
    finish();
  });
}
