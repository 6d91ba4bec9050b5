#pragma once

#include <string_view>

namespace groundwire::report {

/// A page's only script. It saves figures, and zooms all maps together, as they share one layout.
/// plots/drawing.cpp and plots/marks.cpp make the classes and the attribute that it looks for.
inline constexpr std::string_view kScript = R"js(<script>
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  for (const button of all('figure button')) {
    button.hidden = false;
    button.onclick = () => {
      const svg = button.closest('figure').querySelector('svg');
      const text = new XMLSerializer().serializeToString(svg);
      const link = document.createElement('a');
      link.href = URL.createObjectURL(new Blob([text], {type: 'image/svg+xml'}));
      link.download = svg.getAttribute('aria-label').replace(/[^\p{L}\p{N}]+/gu, '-') + '.svg';
      link.click();
    };
  }

  const maps = all('.map').map(map => ({
    map,
    view: map.parentNode,
    pins: all('.pin', map).map(pin => [pin, pin.getAttribute('transform')]),
    names: map.nextElementSibling,
    firstNames: [...map.nextElementSibling.children],
  }));
  if (maps.length === 0) return;
  const box = maps[0].view.viewBox.baseVal;
  const nodes = maps[0].view.dataset.names.split('\n').filter(Boolean)
      .map(line => line.split('\t'));
  const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
  let zoom = 1, dx = 0, dy = 0;

  // The names of the nodes in view, as far as they cover no other and leave the map legible.
  function namesInView(style) {
    const group = style.cloneNode(false), taken = [];
    for (const [nodeX, nodeY, name] of nodes) {
      const x = nodeX * zoom + dx, y = nodeY * zoom + dy - 9, half = 3.8 * name.length + 3;
      if (x < 0 || x > box.width || y < box.y || y > box.y + box.height ||
          taken.some(([u, v, other]) => Math.abs(u - x) < half + other && Math.abs(v - y) < 13))
        continue;
      if (taken.push([x, y, half]) > box.width / 10) break;
      const text = group.appendChild(document.createElementNS(style.namespaceURI, 'text'));
      text.setAttribute('x', x);
      text.setAttribute('y', y);
      text.textContent = name;
    }
    return group;
  }

  function show() {
    dx = clamp(dx, box.width * (1 - zoom), 0);
    dy = clamp(dy, (box.y + box.height) * (1 - zoom), box.y * (1 - zoom));
    const inView = namesInView(maps[0].firstNames.at(-1));
    for (const {map, view, pins, names, firstNames} of maps) {
      map.setAttribute('transform', `matrix(${zoom} 0 0 ${zoom} ${dx} ${dy})`);
      for (const [pin, place] of pins) pin.setAttribute('transform', `${place} scale(${1 / zoom})`);
      names.replaceChildren(...(zoom === 1 ? firstNames : [inView.cloneNode(true)]));
      view.parentNode.classList.toggle('zoomed', zoom > 1);
    }
  }

  function zoomBy(factor, {x, y} = {x: box.width / 2, y: box.y + box.height / 2}) {
    const before = zoom;
    zoom = clamp(zoom * factor, 1, 64);
    dx = x - (x - dx) * zoom / before;
    dy = y - (y - dy) * zoom / before;
    show();
  }

  for (const {view} of maps) {
    const svg = view.parentNode, tools = svg.nextElementSibling, save = tools.firstChild;
    const addButton = (textContent, title, onclick) =>
        save.before(Object.assign(document.createElement('button'), {textContent, title, onclick}));
    const candidates = all('.candidates', svg);
    const toggle = part => part.setAttribute(
        'display', part.getAttribute('display') === 'none' ? 'inline' : 'none');
    if (candidates.length > 0)
      addButton('Candidates', 'Show or hide the candidates', () => candidates.forEach(toggle));
    addButton('+', 'Zoom in', () => zoomBy(2));
    addButton('−', 'Zoom out', () => zoomBy(1 / 2));
    const placeOf = event =>
        new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    svg.ondblclick = event => zoomBy(2, placeOf(event));
    // Until a map is zoomed, the wheel alone scrolls the page.
    svg.addEventListener('wheel', event => {
      if (zoom === 1 && !event.ctrlKey) return;
      event.preventDefault();
      zoomBy(event.deltaY < 0 ? 1.25 : 0.8, placeOf(event));
    }, {passive: false});
    let last;
    svg.onpointerdown = event => { last = placeOf(event); };
    svg.onpointermove = event => {
      if (zoom === 1 || event.buttons !== 1 || !last) return;
      const now = placeOf(event);
      dx += now.x - last.x;
      dy += now.y - last.y;
      last = now;
      show();
    };
    svg.onpointerleave = () => { last = undefined; };
    svg.style.userSelect = 'none';
  }
})();
</script>
)js";

}  // namespace groundwire::report
