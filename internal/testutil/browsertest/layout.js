// Evaluates to a list of what overlaps or is cut off on the page.
(() => {
  const faults = [];
  const slack = 1;
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const measured = new Map();
  const box = (element) => measured.get(element) ?? measured.set(element, element.getBoundingClientRect()).get(element);
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
  const within = (a, b) =>
    a.left >= b.left - slack && a.right <= b.right + slack && a.top >= b.top - slack && a.bottom <= b.bottom + slack;

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
  for (const element of all("h1, li, dd, th, td")) {
    if (element.scrollWidth > element.clientWidth + slack) faults.push("overflows: " + element.textContent);
  }
  for (const element of all("dd:not(.note), td.number span")) {
    const lines = document.createRange();
    lines.selectNodeContents(element);
    if (!element.textContent.includes(" ") && lines.getClientRects().length > 1) faults.push("a number is split: " + element.textContent);
  }
  for (const svg of all("figure svg").filter((svg) => box(svg).width > 0)) {
    const texts = all("text", svg);
    const boxes = all("rect.box, rect.site, rect.flagged", svg);
    texts.forEach((text, i) => {
      if (!within(box(text), box(svg))) faults.push("cut off: " + text.textContent);
      if (box(text).height < 8) faults.push("too small: " + text.textContent);
      if (texts.slice(0, i).some((other) => overlap(box(text), box(other)))) faults.push("overlaps a label: " + text.textContent);
      if (boxes.some((b) => overlap(box(text), box(b)) && !within(box(text), box(b)))) faults.push("overlaps a node: " + text.textContent);
    });
    boxes.forEach((b, i) => {
      if (!within(box(b), box(svg))) faults.push("cut off: " + b.textContent);
      if (boxes.slice(0, i).some((other) => overlap(box(b), box(other)))) faults.push("overlaps a node: " + b.textContent);
    });
  }
  return faults;
})()
