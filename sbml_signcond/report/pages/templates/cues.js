"use strict";
// Many browsers hide their scroll bars, so a table that is cut off says so.
for (const box of document.querySelectorAll(".scroll")) {
  const cue = Object.assign(document.createElement("small"), { className: "cue" });
  const frame = document.createElement("div");
  box.replaceWith(frame);
  frame.append(cue, box);
  const watcher = new ResizeObserver(() => {
    const ways = [
      box.scrollWidth > box.clientWidth + 1 && "sideways →",
      box.scrollHeight > box.clientHeight + 1 && "down ↓",
    ].filter(Boolean);
    cue.textContent = ways.length ? `Scroll ${ways.join(" and ")} for the rest` : "";
  });
  // The index fills its table later.
  for (const watched of [box, ...box.children]) watcher.observe(watched);
}
