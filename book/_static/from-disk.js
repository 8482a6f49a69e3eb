// Search results quote each page by fetching it, which browsers forbid for a site on disk.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

// JupyterLite needs a server too. From disk, its button leads to the way to start one.
if (location.protocol === "file:") {
  document.addEventListener("DOMContentLoaded", () => {
    for (const button of document.querySelectorAll("a.run-in-browser")) {
      [button.href, button.querySelector("small").textContent] = JSON.parse(button.dataset.fromDisk);
    }
  });
}
