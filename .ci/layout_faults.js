// What overflows its box, and the words and times that are broken across lines, in all that is visible.
() => {
  const faults = [];
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.push("overflow: the page");
  for (const element of document.querySelectorAll("body *")) {
    // The labels of the time axis are centred on their ticks, so the last one may stick out of its track.
    const isBox = element instanceof HTMLElement && element.clientWidth > 0 && !element.matches("input, .track");
    if (isBox && element.scrollWidth > element.clientWidth + 1) faults.push(`overflow: ${element.outerHTML.slice(0, 120)}`);
  }
  const [texts, range] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), document.createRange()];
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (!text.parentElement.checkVisibility()) continue;
    // A word of more than 30 letters may be longer than a line.
    for (const { 0: word, index } of text.data.matchAll(/\d\d:\d\d–\d\d:\d\d|[\p{L}\p{N}]+(?:[:.,]\d+|-\d+)?/gu)) {
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      const tops = [...range.getClientRects()].filter((box) => box.width > 0).map((box) => box.top);
      if (word.length <= 30 && Math.max(...tops) - Math.min(...tops) > 4) faults.push(`broken: ${word}`);
    }
  }
  return faults;
};
