// The audit of a laboratory's tests. outputs/audit.py gives the data.
#import "style.typ": *
#let data = json("data.json")
#show: report.with(data)

#letterhead(data)[Laboratory audit]
#block(above: 2.4mm, width: 100%, stroke: (top: 0.7pt + ink), inset: (top: 2.2mm), data.scope)

#if data.tables.len() > 0 [
  #grid(
    columns: (1fr,) * data.headlines.len(), column-gutter: 2mm, inset: 2mm, stroke: hairline,
    ..data.headlines.map(each => [#each.title \ #text(size: 12pt, weight: "bold", each.value) \ #note(each.detail)]),
  )

  = What to change
  #enum(spacing: 0.8em, ..data.advice.map(each => [#strong(each.action) #each.evidence]))
  #note(data.on_advice)
]

#for content in data.tables [
  = #content.title
  #text-table(content, wide: content.header.len() - 1)
]

#note[CPET Kinetics #data.version. From each test's latest stored report.]
