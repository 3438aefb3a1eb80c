window.disdronet = {
  isDark: () => (localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")) === "dark",

  setDark: isDark => localStorage.setItem("theme", isDark ? "dark" : "light"),

  downloadImage: (id, filename) => Plotly.downloadImage(id, { format: "png", scale: 3, filename }).then(() => undefined),

  async download(name, stream) {
    const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([await stream.arrayBuffer()])) });
    link.click();
    URL.revokeObjectURL(link.href);
  },
};

// A restarted server has forgotten the page, and a revoked user will never get back in. Loading it again settles both.
document.getElementById("components-reconnect-modal").addEventListener("components-reconnect-state-changed", async ({ detail: { state } }) => {
  const ask = () => fetch(location.href, { redirect: "manual" }).catch(() => null);
  if (state === "rejected" || (state === "retrying" && (await ask())?.type === "opaqueredirect")) {
    location.reload();
  } else if (state === "failed") {
    setInterval(async () => (await ask())?.status < 500 && location.reload(), 5000);
  }
});
