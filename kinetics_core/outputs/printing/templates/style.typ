// The look that all reports share.
#let ink = rgb("#1c2733")
#let soft = rgb("#56616d")
#let accent = rgb("#0a5a8c")
#let hairline = 0.4pt + rgb("#b8c0c8")
#let margins = (x: 14mm, top: 15mm, bottom: 15mm)

#let note(body) = text(size: 6.6pt, fill: soft, body)

// Text runs in the direction of its first letter.
#let runs-left(words) = words.match(regex("^\\P{L}*[\\p{Hebrew}\\p{Arabic}\\p{Syriac}\\p{Thaana}\\p{Nko}]")) != none

// V̇O₂ is set in a box, which has no direction. Left-to-right marks around it keep it with the Latin words beside it.
#let marked(words) = words.replace(regex("V̇[\\p{Latin}\\p{N}/\u{307}]*"), found => "\u{200E}" + found.text + "\u{200E}")

// A user's words within a line. The box keeps the numbers and stops around them in their places.
#let own(words) = if runs-left(words) { box(text(dir: rtl, marked(words))) } else { words }

// A line of facts with " · " between them, any of which may be a user's words.
#let facts(line) = line.split(" · ").map(own).join(" · ")

// A user's paragraphs, each in its own direction.
#let own-paragraphs(words) = for line in words.split("\n") {
  set text(dir: if runs-left(line) { rtl } else { ltr })
  block(width: 100%, spacing: 0.6em, align(start, par(if runs-left(line) { marked(line) } else { line })))
}

// The largest share of its natural size at which `body` fits into `room`. It needs a context.
#let share-that-fits(body, room) = {
  let share = 1.0
  while share > 0.3 and measure(block(width: room.width / share, body)).height * share > room.height { share -= 0.02 }
  share
}
#let fits(body, room, share) = measure(block(width: room.width / share, body)).height * share <= room.height
#let fitted(body, room) = {
  let share = share-that-fits(body, room)
  scale(share * 100%, origin: top + left, reflow: true, block(width: room.width / share, body))
}
#let page-room() = (width: page.width - 2 * margins.x, height: page.height - margins.top - margins.bottom - 1pt)

// The top of page 1. `data` has clinic and logo.
#let letterhead(data, title) = grid(
  columns: (auto, 1fr, auto), column-gutter: 3mm, align: (left + horizon, right + horizon, right + horizon),
  text(size: 13pt, weight: "bold", fill: accent, title), strong(own(data.clinic)),
  if data.logo != none { image(bytes(data.logo), height: 11mm, width: 30mm, fit: "contain") },
)

// A `Table`, whose column `wide` takes the room that is left.
#let text-table(content, wide: 0) = block(breakable: content.rows.len() > 12, width: 100%)[
  #table(
    columns: range(content.header.len()).map(index => if index == wide { 1fr } else { auto }),
    table.header(..content.header), ..content.rows.flatten(),
  )
  #if content.notes.len() > 0 { note(content.notes.join(linebreak())) }
]

// `data` has title, paper, running_name, sheet and simulated, and may have a stamp for the top of each page.
#let report(data, body) = {
  set document(title: data.title, date: none)
  set text(font: json("fonts.json"), size: 7.8pt, fill: ink, lang: "en")
  set par(leading: 0.5em, spacing: 0.7em)
  set page(
    paper: data.paper,
    margin: margins,
    header: note(grid(
      columns: (1fr, auto, auto), column-gutter: 4mm, align: horizon, strong(facts(data.running_name)),
      if data.simulated { strong(data.sheet.simulated) },
      if data.at("stamp", default: "") != "" {
        box(stroke: 0.6pt + ink, inset: (x: 1.5mm, y: 1mm), text(size: 7.5pt, fill: ink, weight: "bold", data.stamp))
      },
    )),
    footer: context note[
      #data.sheet.disclaimer #h(1fr) #data.sheet.page #counter(page).display() #data.sheet.of #counter(page).final().first()
    ],
  )
  // Set as one cluster, V and its dot would each be copied out of the PDF as the whole "V̇".
  show regex("(V̇[^\\s\u{200E}]*)"): word => box(word.text.split("\u{307}").map(part => text(part)).join(text(baseline: -0.19em, features: (mark: 0), "\u{307}")))
  show heading: it => block(above: 2.8mm, below: 1.5mm, sticky: true, text(size: 8.8pt, it.body))
  set table(stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { hairline }), inset: (x: 1.2mm, y: 1.05mm))
  show table.cell.where(y: 0): set text(weight: "bold", size: 7pt)
  body
}
