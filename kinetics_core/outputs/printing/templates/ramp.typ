// The report of an incremental test. outputs/ramp/pdf.py gives the data, and all the words.
#import "style.typ": *
#let data = json("data.json")
#let (words, first, second, charts) = (data.words, data.first, data.second, data.charts)
#show: report.with(data)

// The tints differ in grey too, and a sign and a word always stand beside them.
#let tints = (flag: rgb("#f6cdb6"), borderline: rgb("#fef7e4"))
#let edges = (flag: 1.4pt + rgb("#8a3500"), borderline: 0.8pt + rgb("#c8921c"))
#let alarm = rgb("#7a1408")

// ---- Parts

#let small(body) = text(size: 6.8pt, fill: soft, body)
#let title(body) = text(size: 8.8pt, weight: "bold", fill: accent, body)
#let section(body, aside: none) = block(above: 3.4mm, below: 1.4mm, sticky: true)[#title(body) #h(1.5mm) #small(aside)]
#let footnote-block(body) = block(above: 1.6mm, note(body))

#let picture(entry) = if entry.file != none { image(entry.file, width: 100%) }
#let pictures(entries) = grid(columns: entries.map(entry => entry.share * 100%), ..entries.map(picture))

// Notes have letters, since the sources have numbers.
#let letter(place) = numbering("a", place)
#let notes(texts, start: 1) = texts.enumerate(start: start).map(((place, fact)) => [#strong(letter(place))~#fact]).join("  ")

#let value-cells(row) = {
  let result = if row.is_number { strong(row.result) } else { row.result }
  let marks = super(typographic: false, size: 0.85em, text(fill: soft, "\u{2009}" + row.notes.map(letter).join(",")))
  let cited = if row.sources.len() > 0 { small("\u{a0}[" + row.sources.map(str).join(",") + "]") }
  let reading = text(size: 7pt, weight: if row.tone == "flag" { "bold" } else { "regular" }, row.reading)
  (
    [#row.label#cited],
    ..if row.is_number { ([#result#marks], small(row.interval)) } else { (table.cell(colspan: 2)[#result#marks],) },
    text(size: 6.8pt, fill: if row.tone == "muted" { soft } else { ink }, row.against_norm.join("; ")),
    text(size: 6.8pt, row.limit),
    table.cell(fill: tints.at(row.tone, default: none), reading),
  )
}

#let values(heading, rows) = if rows.len() > 0 {
  set text(size: 7.5pt)
  set par(leading: 0.4em)
  block(above: 2.6mm, table(
    columns: (auto, auto, auto, 1fr, 26.5mm, auto), inset: (left: 0.8mm, right: 1.1mm, y: 1.15mm),
    align: (_, y) => if y == 0 { bottom } else { horizon },
    title(heading), words.value, words.interval, words.against_norm, words.limit, words.reading,
    ..rows.map(value-cells).flatten(),
  ))
}

#let titled-table(content) = if content != none {
  section(content.title)
  text(size: 7.3pt, table(
    columns: (1fr, ..(auto,) * (content.header.len() - 1)), inset: (left: 0.8mm, right: 1.6mm, y: 0.95mm),
    table.header(..content.header), ..content.rows.flatten(),
  ))
  if content.notes.len() > 0 { footnote-block(content.notes.join(" ")) }
}

#let colophon = block(above: 2mm, note[#words.made_by #if data.source != "" [#words.file #own(data.source)]])

// ---- Page 1

#let heading-block = {
  letterhead(data, words.title)
  let entries = data.particulars.map(((label, entry)) => (text(fill: soft, label), own(entry)))
  let half = calc.ceil(entries.len() / 2)
  let column(entries) = grid(columns: (auto, 1fr), column-gutter: 2.5mm, row-gutter: 1.5mm, ..entries.flatten())
  block(above: 2.4mm, width: 100%, stroke: (top: 0.7pt + ink), inset: (top: 2.2mm))[
    #text(size: 10pt, weight: "bold", own(data.name)) #h(2mm) #facts(data.patient)
    #block(above: 2.2mm, grid(
      columns: (1fr, if entries.len() > 4 { 1fr } else { 1.6fr }), column-gutter: 5mm,
      column(entries.slice(0, half)), column(entries.slice(half)),
    ))
  ]
}

#let amendment-block = if first.amendment != "" {
  block(above: 3mm, width: 100%, inset: (x: 3mm, y: 2mm), stroke: 0.7pt + ink)[#strong(words.amendment) #h(1mm) #first.amendment]
}

// The only white on dark in the report, so that it is seen first in grey too.
#let safety-block = if first.safety.len() > 0 {
  set text(size: 10pt, weight: "bold")
  block(above: 3mm, grid(
    columns: (auto, 1fr), stroke: 1.6pt + alarm, inset: (x: 3mm, y: 2.2mm), align: horizon,
    grid.cell(fill: alarm, text(fill: white)[▲ #words.safety]), first.safety.join("; "),
  ))
}

#let conclusion-block = block(
  above: 3mm, width: 100%, inset: (x: 3mm, y: 2.4mm), fill: rgb("#f1f5f8"), stroke: (left: 2pt + accent),
)[
  #title(words.conclusion) #h(1.5mm) #small(if data.edited { words.edited } else { words.automatic })
  #show regex("[\\d.]+ mL/kg/min"): box
  #block(above: 2mm, { set text(size: 9.4pt); set par(leading: 0.58em); own-paragraphs(data.conclusion) })
  #if data.comment != "" {
    block(above: 2.8mm, below: 1.6mm, text(weight: "bold", fill: accent, words.comment))
    text(size: 8.4pt, own-paragraphs(data.comment))
  }
]

#let card-cell(card) = grid.cell(
  fill: tints.at(card.tone, default: none), stroke: edges.at(card.tone, default: hairline), inset: 2.1mm,
  stack(
    spacing: 1.8mm,
    text(weight: "bold", size: 7.2pt, card.title),
    text(size: 8.2pt, weight: "bold", card.reading),
    ..if card.value != "" { ([#text(size: 11pt, card.value) #text(size: 6.8pt, card.caption)],) },
    text(size: 6.8pt, card.yardstick),
  ),
)

#let cards-block = {
  if first.cards.len() > 0 {
    block(above: 3mm, grid(columns: (1fr,) * 4, column-gutter: 2mm, ..first.cards.map(card-cell)))
  }
  if first.remarks.len() > 0 { block(above: 2.2mm, first.remarks.join(" ")) }
  if first.change != none {
    let warned = if first.change.doubts_person { strong } else { small }
    block(above: 2.2mm)[#strong(first.change.title + ".") #first.change.summary #warned(first.change.warning)]
  }
}

#let question-block = if first.question != none {
  section(first.question.title)
  let item(entry) = text(weight: if entry.met == true { "bold" } else { "regular" }, entry.text)
  list(indent: 0.8mm, spacing: 0.6em, ..first.question.items.map(item))
  if first.question.notes.len() > 0 { footnote-block(first.question.notes.join(" ")) }
}

#let front-charts(size) = if size != none and charts.at(size).len() > 0 {
  let main = charts.at(size).first()
  let beside(body) = block(above: 2.6mm, grid(columns: (main.share * 100%, 1fr), align: horizon, picture(main), body))
  if size == "low" {
    beside(pad(left: 2mm, note(main.caption)))
  } else {
    beside(stack(..charts.small.map(picture)))
    let explained = charts.small.filter(entry => entry.caption != "")
    block(above: 1mm, note[#main.caption #explained.map(entry => [#strong(entry.title + ".") #entry.caption]).join(" ")])
  }
}

// Ever fuller layouts of page 1, each with the least share of its type's size that it may shrink to. What a layout
// leaves out goes to page 2.
#let layouts = (
  (charts: "tall", values: true, notes: true, least: 0.95),
  (charts: "tall", values: true, notes: false, least: 0.95),
  (charts: "low", values: true, notes: false, least: 0.91),
  (charts: "low", values: false, notes: false, least: 0.91),
  (charts: none, values: false, notes: false, least: 0.3),
)

#let first-page(layout) = {
  heading-block
  amendment-block
  safety-block
  conclusion-block
  cards-block
  front-charts(layout.charts)
  question-block
  if layout.values { values(words.key_values, first.rows) }
  footnote-block(if not layout.values { words.values_overleaf } else if not layout.notes { words.notes_overleaf } else [
    #notes(first.notes) #if second != none and second.sources.len() > 0 { words.sources_overleaf }
  ])
  if second == none { colophon }
}

#let signature = if first.is_signed {
  block(width: 100%, stroke: (top: 0.7pt + ink), inset: (top: 2mm), text(size: 8.8pt, weight: "bold", first.status))
} else {
  first.status
  block(above: 0mm, inset: (top: 7mm), grid(
    columns: (1fr, 1fr, 0.6fr), column-gutter: 6mm, stroke: (top: 0.5pt + ink), inset: (top: 1.2mm),
    ..(words.physician, words.signature, words.date).map(note),
  ))
}

// ---- Pages 2 and 3

#let side-by-side(..parts) = {
  let present = parts.pos().filter(part => part != none)
  if present.len() > 0 { block(above: 3.4mm, grid(columns: (1.2fr, 1fr), column-gutter: 7mm, ..present)) }
}

#let second-tables(layout) = {
  if layout.charts == none { front-charts("low") }
  if not layout.values { values(words.key_values, first.rows) }
  values(words.further_values, second.rows)
  footnote-block(
    if layout.notes { notes(second.notes, start: first.notes.len() + 1) } else { notes(first.notes + second.notes) },
  )
  titled-table(second.change)
  let compared = {
    titled-table(second.same_load)
    titled-table(second.myers)
    if second.nyha.len() > 0 { block(above: 2mm, text(size: 7.2pt, second.nyha.join(" "))) }
  }
  side-by-side(compared, titled-table(second.stages))
  titled-table(second.course)
}

#let whole-test = if (charts.whole + charts.centiles).len() > 0 {
  block(above: 3.4mm, below: 1mm, pictures(charts.whole + charts.centiles))
  if charts.centiles.len() > 0 { align(right, note(words.centiles)) }
}

#let small-print() = {
  section(words.quality)
  second.quality.map(((label, entry)) => [#text(fill: soft)[#label:] #entry.]).join(" ")
  if second.warnings.len() > 0 { par(second.warnings.join(" ")) }
  if second.sources.len() > 0 {
    section(words.sources)
    note(second.sources.enumerate(start: 1).map(((place, source)) => [#strong[\[#place\]]~#source.]).join("  "))
    footnote-block((words.rule, ..second.fine_print).join(" "))
  }
  colophon
}

#let nine-panels = if charts.panels.any(entry => entry.file != none) {
  section(words.panels, aside: words.panels_legend)
  grid(columns: (1fr,) * 3, row-gutter: 2mm, ..charts.panels.map(picture))
  if charts.panels.any(entry => entry.file == none) { note(words.panel_missing) }
}

// ---- The pages

#context {
  let room = page-room()
  let above-signature = (..room, height: room.height - measure(block(width: room.width, signature)).height - 2mm)
  let layout = if second == none { layouts.first() } else {
    layouts.find(each => each == layouts.last() or fits(first-page(each), above-signature, each.least))
  }
  fitted(first-page(layout), above-signature)
  place(bottom, block(width: 100%, signature))

  if second != none {
    // What page 2 has no room for goes to page 3, where there is one.
    let tables = second-tables(layout)
    let splits = (
      (tables + whole-test + small-print(), nine-panels),
      (tables + small-print(), whole-test + nine-panels),
      (tables, whole-test + nine-panels + small-print()),
    )
    let fitting = splits.find(pages => nine-panels == none or fits(pages.first(), room, 0.95))
    for body in (if fitting == none { splits.last() } else { fitting }).filter(body => body != none) {
      pagebreak()
      fitted(body, room)
    }
  }
}
