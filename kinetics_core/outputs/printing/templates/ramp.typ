// The report of an incremental test. outputs/ramp/pdf.py gives the data.
#import "style.typ": *
#let data = json("data.json")
#show: report.with(data)

// Tints are light enough for a grey printer, and a sign and a word always stand beside them.
#let tints = (flag: rgb("#fae3d6"), borderline: rgb("#fdf4dd"))
#let edges = (flag: rgb("#b84a00"), borderline: rgb("#d9a22b"))

// ---- Fitting a page

#let largest-share = 1.0
#let least-share-with-charts = 0.9
#let signature-height = 15mm

// The largest share of its natural size at which `body` fits into `height`.
#let share-that-fits(body, width, height) = {
  let share = largest-share
  while share > 0.3 and measure(block(width: width / share, body)).height * share > height { share -= 0.03 }
  share
}
#let at-share(body, width, share) = scale(
  share * 100%, origin: top + left, reflow: true, block(width: width / share, body),
)

// ---- Parts

#let small(body) = text(size: 6.8pt, fill: soft, body)
#let marks(numbers) = if numbers != "" { super(typographic: false, size: 0.72em, text(fill: soft, "\u{2009}" + numbers)) }
#let section(title, aside: none) = block(above: 3.4mm, below: 1.2mm, sticky: true)[
  #text(size: 8.8pt, weight: "bold", fill: accent, title) #if aside != none [#h(1.5mm) #small(aside)]
]

#let picture(entry) = if entry.first() != none { image(entry.first(), width: 100%) }
#let pictures(entries) = block(
  above: 2.5mm, below: 0mm, grid(columns: entries.map(entry => entry.last() * 100%), ..entries.map(picture)),
)

#let notes(texts, first: 1) = if texts.len() > 0 {
  let numbered = texts.enumerate(start: first).map(((place, words)) => [#strong(str(place))~#words])
  block(above: 1.8mm, note(numbered.join(h(0.8em, weak: true) + " ")))
}

#let against-norm(shown) = {
  let z = if shown.z != "" [z #shown.z #small[(#shown.grade)]]
  let parts = (if shown.percent != "" { shown.percent }, z).filter(part => part != none)
  text(fill: if shown.tone == "muted" { soft } else { ink }, parts.join(linebreak()))
}

// The number in bold, and its unit plain.
#let with-unit(value) = {
  let found = value.match(regex("^(.*\\d%?)( .+)?$"))
  if found == none { value } else [#strong(found.captures.first())#found.captures.last()]
}

#let verdict-cell(row) = table.cell(
  fill: tints.at(row.tone, default: none), text(weight: if row.tone == "flag" { "bold" } else { "regular" }, row.signed_reading),
)

#let value-cells(row) = {
  let compared = row.percent != "" or row.z != ""
  let detail = if row.detail != "" { small(box(row.detail)) }
  (
    [#row.label #if compared { detail }],
    [#with-unit(row.result)#marks(if compared { row.value_marks } else { row.marks })],
    small(row.interval),
    if compared [#against-norm(row)#marks(row.norm_marks)] else { detail },
    row.limit,
    verdict-cell(row),
  )
}

// One table, so that the columns of its parts line up. Each part is a title with its rows.
#let values(..parts) = {
  let head(title) = (
    text(size: 8.8pt, fill: accent, title), [Value], [95% CI], [Against the norm], [Usual limit], [Reading],
  ).map(words => table.cell(
    align: bottom, inset: (top: 3.6mm), stroke: (bottom: 0.7pt + ink), text(weight: "bold", size: 7pt, words),
  ))
  let filled = parts.pos().filter(((_, rows)) => rows.len() > 0)
  set text(size: 7.5pt)
  block(above: 0mm, table(
    columns: (1fr, ..(auto,) * 5),
    inset: (left: 1mm, right: 1.2mm, y: 1.4mm),
    ..filled.map(((title, rows)) => (head(title), rows.map(value-cells))).flatten(),
  ))
}

#let card-cell(card) = grid.cell(
  fill: tints.at(card.tone, default: none), inset: (x: 2.2mm, y: 2.2mm),
  stroke: (top: 1.6pt + edges.at(card.tone, default: rgb("#b8c0c8")), rest: hairline),
  stack(
    spacing: 1.9mm,
    text(fill: soft, weight: "bold", size: 7.2pt, card.title),
    text(size: 8.2pt, weight: "bold", card.verdict),
    ..if card.value != "" { ([#text(size: 11pt, card.value) #small(card.caption)],) },
    small(card.yardstick),
  ),
)

#let plain-table(content, columns) = table(
  columns: columns, inset: (left: 1mm, right: 3mm, y: 0.95mm), table.header(..content.header), ..content.rows.flatten(),
)

// ---- Page 1

#let heading-block = {
  letterhead(data)[Cardiopulmonary exercise test]
  let entries = data.particulars.map(((label, words)) => (text(fill: soft, label), own(words)))
  let half = calc.ceil(entries.len() / 2)
  let column(entries) = grid(columns: (auto, 1fr), column-gutter: 2.5mm, row-gutter: 1.5mm, ..entries.flatten())
  block(above: 2.4mm, width: 100%, stroke: (top: 0.7pt + ink), inset: (top: 2.2mm))[
    #text(size: 10pt, weight: "bold", own(data.name)) #h(2mm) #facts(data.patient)
    #block(above: 2.2mm, grid(
      columns: (1fr, if entries.len() > 4 { 1fr } else { 1.6fr }), column-gutter: 5mm, column(entries.slice(0, half)), column(entries.slice(half)),
    ))
  ]
}

#let conclusion-block = block(
  above: 3.4mm, width: 100%, inset: (x: 3mm, y: 2.6mm), fill: rgb("#f1f5f8"), stroke: (left: 2pt + accent),
)[
  #text(size: 8.8pt, weight: "bold", fill: accent)[Conclusion] #h(1.5mm)
  #small(if data.edited [edited by the physician] else [automatic, not edited])
  #show regex("[\\d.]+ mL/kg/min"): box
  #block(above: 2mm, { set text(size: 9.4pt); set par(leading: 0.58em); own-paragraphs(data.conclusion) })
  #if data.comment != "" {
    block(above: 2.8mm, below: 1.6mm, text(weight: "bold", fill: accent)[Physician's comment])
    text(size: 8.4pt, own-paragraphs(data.comment))
  }
]

#let front-charts = {
  pictures(data.charts.front)
  if data.charts.front.len() > 1 {
    block(above: 1mm, width: 100%, align(right, note[The diamond is the patient, among the percentiles of healthy people (P3 to P97).]))
  }
}

#let first-page(with-charts) = {
  let first = data.first
  heading-block
  if first.safety.len() > 0 and data.edited { block(above: 3mm, strong[▲ Safety: #first.safety.join("; ")]) }
  conclusion-block
  if first.cards.len() > 0 {
    block(above: 3mm, grid(columns: (1fr,) * 4, column-gutter: 2mm, ..first.cards.map(card-cell)))
  }
  if first.remarks.len() > 0 { block(above: 2.2mm, first.remarks.join(" ")) }
  values(([Key values], first.key), ([V̇O₂ kinetics], first.kinetics))
  notes(first.notes)
  if with-charts { front-charts }
}

#let signature = grid(
  columns: (1fr, 1fr, 0.6fr), column-gutter: 6mm,
  ..("Physician", "Signature", "Date").map(label => block(
    width: 100%, stroke: (top: 0.5pt + ink), inset: (top: 1.2mm), note(label),
  )),
)

// ---- Page 2

#let further-values(rows) = table(
  columns: (1fr, auto), inset: (x: 1mm, y: 0.95mm), table.header[Measure][Value],
  ..rows.map(row => {
    let shown = row
    let detail = (shown.detail, if shown.z != "" { "z " + shown.z + ", " + shown.grade }).filter(part => part not in ("", none))
    ([#shown.label #small(detail.join("; "))], [#shown.result#marks(row.marks)])
  }).flatten(),
)

#let second-page(second, with-charts) = {
  if with-charts { front-charts }
  let stages = if second.stages != none {
    section(second.stages.title)
    plain-table(second.stages, (1fr, ..(auto,) * (second.stages.header.len() - 1)))
    block(above: 1.6mm, note(second.stages.notes.join(" ")))
  }
  let further = if second.further.len() > 0 { section[Further values]; further-values(second.further) }
  let columns = (stages, further).filter(part => part != none)
  grid(columns: (1fr, 1fr), column-gutter: 7mm, ..columns)
  notes(second.notes, first: second.first_note)

  if data.charts.fits.len() > 0 { section[Fits]; pictures(data.charts.fits) }
  if second.change != none {
    let change = second.change
    section(change.title)
    if change.rows.len() > 0 { plain-table(change, (1fr, ..(auto,) * (change.header.len() - 1))) }
    block(above: 1.6mm)[#if change.warning != "" [#strong(change.warning) ]#small(change.text)]
  }
  if second.heart_failure != none {
    let failure = second.heart_failure
    section[Heart failure]
    grid(
      columns: (auto, 1fr), column-gutter: 6mm, text(size: 7.2pt, plain-table(failure, 4)),
      [#v(1mm) #strong(failure.title) #small(failure.notes.join(" ")) #parbreak() #text(size: 7.2pt, failure.nyha)],
    )
  }
  section[Test quality]
  second.quality.map(((label, words)) => [#text(fill: soft)[#label:] #words.]).join(" ")
  if second.warnings.len() > 0 { par(second.warnings.join(" ")) }
  if second.sources.len() > 0 {
    section[Norms and limits]
    note[
      #second.sources.map(((lead, words)) => [#strong(lead) for #words.]).join(linebreak()) \
      #second.fine_print.join(" ")
      By a norm, a value is borderline past the 15th or 85th percentile on its worse side, and abnormal past the 3rd or
      97th. A small group gives no reading. A reading is uncertain where the 95% interval reaches across a limit, or
      where a note applies.
    ]
  }
}

#let colophon = block(above: 2mm, note[CPET Kinetics #data.version. #if data.source != "" [File: #own(data.source)]])

// ---- The pages

#context {
  let width = page.width - 2 * margins.x
  let height = page.height - margins.top - margins.bottom - 1pt
  let above-signature = height - signature-height
  let alone = data.second == none

  // The charts give way to a long conclusion and comment, before the type gets too small.
  let front = first-page(true) + if alone { colophon }
  let share = share-that-fits(front, width, above-signature)
  let crowded = share < least-share-with-charts and not alone
  if crowded {
    front = first-page(false)
    share = share-that-fits(front, width, above-signature)
  }
  at-share(front, width, share)
  place(bottom, signature)

  if not alone {
    pagebreak()
    let back = second-page(data.second, crowded) + colophon
    at-share(back, width, share-that-fits(back, width, height))
  }

  if data.charts.panels.any(entry => entry.first() != none) {
    pagebreak()
    let panels = {
      section([Nine-panel plot], aside: [10-s means. Shaded: warm-up and recovery. Upright lines: the thresholds.])
      grid(columns: (1fr,) * 3, row-gutter: 3mm, ..data.charts.panels.map(picture))
      if data.charts.panels.any(entry => entry.first() == none) { note[A place is empty where the file lacks that panel's channels.] }
    }
    at-share(panels, width, share-that-fits(panels, width, height))
  }
}
