// Drives each explorer from the frames stored in its page (format: fishlib/display/_page.py).
"use strict";

async function unpackFrames(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

async function startExplorer(form) {
  const readout = form.querySelector(".explorer-readout");
  const paths = form.querySelectorAll("path[data-curve]");
  const controls = Array.from(form.querySelectorAll("input, select"), (element) => ({
    element,
    output: element.parentElement.querySelector("output"),
    names: element.options ? Array.from(element.options) : JSON.parse(element.dataset.texts),
  }));
  form.addEventListener("submit", (event) => event.preventDefault());

  let stored;
  try {
    stored = await unpackFrames(form.dataset.frames);
  } catch (error) {
    for (const control of form.elements) control.disabled = true;
    readout.textContent += " (The controls need a browser from 2023 or later.)";
    throw error;
  }

  function draw() {
    let index = 0;
    for (const { element, output, names } of controls) {
      index = index * names.length + Number(element.value);
      if (output) {
        output.value = names[element.value];
        element.setAttribute("aria-valuetext", names[element.value]);
      }
    }
    const [refused, text, ...curves] = stored.frames[index];
    for (const path of paths) path.setAttribute("d", stored.texts[curves[path.dataset.curve]]);
    readout.textContent = stored.texts[text];
    form.classList.toggle("refused", Boolean(refused));
  }

  form.addEventListener("input", draw);
  form.addEventListener("reset", () => setTimeout(draw)); // the values return after the event
  draw();
  form.classList.add("ready");
}

document.querySelectorAll("form.explorer").forEach(startExplorer);
