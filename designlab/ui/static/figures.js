// Bokeh puts each figure at the end of the page. Here it goes to its place, and is saved.

const PICTURE_PIXELS = 1600 // the least width of a saved PNG
const LAYOUT_PIXELS = 560 // a narrower figure is laid out this wide for its picture
const READY_MILLISECONDS = 1000
const figures = new Map() // elements, by their model's id

function placeFigures() {
  for (const element of document.querySelectorAll("body > [id^=figure-]")) {
    figures.set(element.id.replace("figure-", ""), element)
  }
  for (const [id, element] of figures) {
    const place = document.querySelector(`[data-figure="${id}"]`) ?? document.body
    if (!Bokeh.documents[0].roots().some((root) => root.id == id)) {
      figures.delete(id)
      element.remove()
    } else if (element.parentNode != place) place.append(element)
  }
}

const viewOf = (id) => Bokeh.index.find_one_by_id(id)
const nextFrame = () => new Promise(requestAnimationFrame)

// Where a pointer is, in the figure's own coordinates.
function placeOf(event, id) {
  const view = viewOf(id), {left, top} = view.canvas_view.el.getBoundingClientRect()
  const {x_scale, y_scale} = view.frame
  return [x_scale.invert(event.clientX - left), y_scale.invert(event.clientY - top)]
}

async function drawingOf(id) {
  const element = figures.get(id), {clientWidth: width, clientHeight: height} = element
  const scale = Math.max(LAYOUT_PIXELS / width, 1)
  element.parentNode.classList.add("posing")
  element.parentNode.style.setProperty("--posing", `${width * scale}px`)
  element.parentNode.style.setProperty("--posing-height", `${height * scale}px`)
  for (let frame = 0; frame < 3; frame++) await nextFrame()
  const view = viewOf(id)
  // After repaints in quick succession, as under a slider, Bokeh may never settle this promise.
  await Promise.race([view.ready, new Promise((resolve) => setTimeout(resolve, READY_MILLISECONDS))])
  const text = view.export("svg").ctx.get_serialized_svg(true)
  element.parentNode.classList.remove("posing")
  const background = getComputedStyle(document.body).backgroundColor
  const paper = `<rect width="100%" height="100%" fill="${background}"/>`
  return new Blob([text.replace(/<svg[^>]*>/, (start) => start + paper)], {type: "image/svg+xml"})
}

async function savePicture(id, kind, name) {
  const drawing = await drawingOf(id)
  if (kind == "svg") return saveFile(drawing, name)
  const image = Object.assign(new Image(), {src: URL.createObjectURL(drawing)})
  await image.decode()
  const scale = Math.max(PICTURE_PIXELS / image.width, 2), canvas = document.createElement("canvas")
  canvas.width = Math.ceil(image.width * scale)
  canvas.height = Math.ceil(image.height * scale)
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height)
  URL.revokeObjectURL(image.src)
  canvas.toBlob((blob) => saveFile(blob, name))
}
