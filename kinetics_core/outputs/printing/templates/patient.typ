// The page for the patient, in large type. outputs/ramp/patient_pdf.py gives the data, and all the words.
#import "style.typ": *
#let data = json("data.json")
#let (words, content) = (data.words, data.page)
#show: report.with(data)

#let scale-of(steps) = grid(
  columns: (1fr,) * steps.steps.len(), column-gutter: 1.5mm, align: center + horizon,
  ..steps.steps.enumerate().map(((place, step)) => if place == steps.place {
    grid.cell(fill: accent, inset: 2.6mm, text(fill: white, weight: "bold")[#steps.marker: \ #step])
  } else {
    grid.cell(stroke: hairline, inset: 2.6mm, text(fill: soft, size: 10pt, step))
  }),
)

#let part(entry) = block(above: 6mm, width: 100%, stroke: (top: hairline), inset: (top: 3.5mm), {
  text(size: 14pt, weight: "bold", fill: accent, entry.title)
  if entry.meaning != "" { par(text(size: 10.5pt, fill: soft, entry.meaning)) }
  for answer in entry.answers { par(text(size: 12.5pt, weight: "bold", answer)) }
  if entry.scale != none { block(above: 3mm, below: 3mm, scale-of(entry.scale)) }
  if entry.details.len() > 0 { par(entry.details.join(" ")) }
})

#let sheet = {
  set text(size: 11.5pt)
  set par(leading: 0.6em, spacing: 0.9em)
  letterhead(data, text(size: 20pt, data.title))
  let who = (..if content.name != "" { (strong(own(content.name)),) }, ..content.dates)
  if who.len() > 0 { block(above: 4mm, who.join(", ")) }
  block(above: 4mm, words.opening)
  if content.notices.len() > 0 {
    block(above: 4mm, width: 100%, stroke: 1.6pt + ink, inset: 3.5mm, {
      text(size: 14pt, weight: "bold", words.at("notice.title"))
      for notice in content.notices { par(notice) }
    })
  }
  content.parts.map(part).join()
  block(above: 6mm, width: 100%, fill: rgb("#f1f5f8"), inset: 3.5mm, words.closing)
}

#context fitted(sheet, page-room())
