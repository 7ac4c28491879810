// A sheet of a large batch is unpacked when it comes near, and its mesh moves only while it is in sight.
(() => {
  const sheets = document.querySelectorAll(".sheet");
  const viewers = new Map(), moving = new Set();

  function unpack(sheet) {
    const packed = sheet.querySelector("noscript");
    if (packed) packed.outerHTML = packed.textContent;
  }
  function show(sheet) {
    unpack(sheet);
    const figure = sheet.querySelector(".mesh");
    if (figure && !viewers.has(sheet)) viewers.set(sheet, meshViewer(figure));
  }
  if (sheets.length <= 100) sheets.forEach(unpack);

  const watcher = new IntersectionObserver(changes => {
    for (const { target, isIntersecting } of changes) {
      if (isIntersecting) { show(target); moving.add(target); } else moving.delete(target);
    }
  }, { rootMargin: "300px" });
  sheets.forEach(sheet => watcher.observe(sheet));

  // The style sheet opens the folds on paper too, but only in browsers that know ::details-content.
  const opened = [];
  addEventListener("beforeprint", () => {
    sheets.forEach(sheet => sheet.hidden || show(sheet));
    opened.push(...document.querySelectorAll("details:not([open])"));
    for (const fold of opened) fold.open = true;
  });
  addEventListener("afterprint", () => { for (const fold of opened.splice(0)) fold.open = false; });

  let before = performance.now();
  requestAnimationFrame(function frame(now) {
    for (const sheet of moving) viewers.get(sheet)?.(Math.min(Math.max(now - before, 0), 100) / 1000);
    before = now;
    requestAnimationFrame(frame);
  });
})();
