// A search's live frames, drawn over the scatter matrix. See `ScatterMatrix.frame`.

// A disc as pairs of an offset among the canvas's pixels and an opacity, shifted to its byte.
function stampOf(diameter, width) {
  const stamp = [], reach = Math.floor(diameter / 2 + 0.3)
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const cover = Math.min(diameter / 2 + 0.5 - Math.hypot(x, y), 1)
      if (cover > 0.1) stamp.push(y * width + x, Math.round(217 * cover) * 2 ** 24)
    }
  }
  return stamp
}

function drawFrame() {
  const canvas = document.querySelector("canvas[data-frame]")
  if (!canvas) return
  const view = viewOf(canvas.previousSibling.dataset.figure)
  if (!view?.frame.bbox.width) return void requestAnimationFrame(drawFrame)
  const {axes, tiles, size, colours, ring, ...frame} = JSON.parse(canvas.dataset.frame)
  const runs = fromBase64(frame.runs), stride = axes + 1, count = runs.length / stride
  const ratio = Math.min(devicePixelRatio, 2)
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * ratio))
  if (canvas.width != width || canvas.height != height) Object.assign(canvas, {width, height})
  const pen = canvas.getContext("2d"), {x_scale, y_scale, bbox} = view.frame

  // Call `mark` with a run's place on the canvas in each panel, unless a zoom hides it.
  const panels = tiles.map(([across, up, left, bottom]) => {
    const [x, y] = [x_scale.compute(left), y_scale.compute(bottom)]
    return {across, up, x, y, dx: (x_scale.compute(left + 1) - x) / 255, dy: (y_scale.compute(bottom + 1) - y) / 255}
  })
  const {left, right, top, bottom} = bbox
  const each = (run, mark) => {
    for (const panel of panels) {
      const x = panel.x + panel.dx * runs[run * stride + panel.across]
      const y = panel.y + panel.dy * runs[run * stride + panel.up]
      if (x > left && x < right && y > top && y < bottom) mark(x * ratio, y * ratio)
    }
  }

  const image = pen.createImageData(width, height), pixels = new Uint32Array(image.data.buffer)
  const inks = colours.map((hex) => parseInt(hex.slice(5) + hex.slice(3, 5) + hex.slice(1, 3), 16))
  const stamp = stampOf(size * ratio, width)
  for (let run = 0; run < count; run++) {
    const ink = inks[runs[run * stride + axes]]
    each(run, (x, y) => {
      const centre = (y | 0) * width + (x | 0)
      for (let k = 0; k < stamp.length; k += 2) {
        if (pixels[centre + stamp[k]] < stamp[k + 1]) pixels[centre + stamp[k]] = stamp[k + 1] + ink
      }
    })
  }
  pen.putImageData(image, 0, 0)
  Object.assign(pen, {strokeStyle: ring[0], lineWidth: 1.8 * ratio})
  for (const run of ring.slice(1)) {
    each(run, (x, y) => {
      pen.beginPath()
      pen.arc(x, y, (size / 2 + 3) * ratio, 0, 2 * Math.PI)
      pen.stroke()
    })
  }
}
