package chart

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Lines is a chart of series over named steps.
type Lines struct {
	Title  string
	XLabel string
	Steps  []string
	// Positions, if given, put the steps on a logarithmic scale. They ascend.
	Positions []float64
	Y         Axis
	Series    []Series
}

// A Series has a value for each step; one that is negative is left out.
type Series struct {
	Name string
	// Style picks the colour and the marker. The first twelve differ without colour.
	Style int
	// Reference makes it a dashed black line, which hides no measurement.
	Reference bool
	Values    []float64
	Intervals [][2]float64 // nil, or a low and a high end for each value
}

func (s Series) style() style {
	if s.Reference {
		return style{colour: ink, shape: "m-6 0h12"}
	}
	return styleOf(s.Style)
}

// Missing stands for a value that a series lacks.
const Missing = -1

// A plot is a Lines being drawn.
type plot struct {
	Lines
	*canvas
	scale                    scale
	left, right, top, bottom float64
}

// SVG implements [Chart].
func (l Lines) SVG() string {
	var values []float64
	var nameWidth, stepWidth float64
	l.Series = slices.DeleteFunc(slices.Clone(l.Series), func(s Series) bool {
		return !slices.ContainsFunc(s.Values, l.Y.shows)
	})
	for _, s := range l.Series {
		nameWidth = max(nameWidth, textWidth(s.Name))
		for i, value := range s.Values {
			if values = append(values, value); s.Intervals != nil && l.Y.shows(value) {
				values = append(values, s.Intervals[i][:]...)
			}
		}
	}
	if len(values) == 0 {
		return ""
	}
	for _, step := range l.Steps {
		stepWidth = max(stepWidth, textWidth(step))
	}
	const width = 880.0
	p := plot{Lines: l, left: 80, right: width - nameWidth - 50, top: 36}
	p.bottom = p.top + max(270, lineHeight*float64(len(l.Series)))
	p.scale = l.Y.fit(slices.DeleteFunc(values, func(value float64) bool { return !l.Y.shows(value) }))
	crowded, below := stepWidth*float64(len(l.Steps)) > p.right-p.left, lineHeight
	if crowded {
		below = min(stepWidth, 200) * 0.75
	}
	p.canvas = newCanvas(l.Title, width, p.bottom+below+36)
	p.axes(crowded, below)
	for _, s := range l.Series {
		p.series(s)
	}
	p.names()
	return p.finish()
}

func (p plot) x(step int) float64 {
	const inset = 30
	share := 0.5
	if last := len(p.Steps) - 1; last > 0 && p.Positions != nil {
		share = scale{log: true, ticks: p.Positions}.share(p.Positions[step])
	} else if last > 0 {
		share = float64(step) / float64(last)
	}
	return p.left + inset + share*(p.right-p.left-2*inset)
}

func (p plot) y(value float64) float64 { return p.bottom - p.scale.share(value)*(p.bottom-p.top) }

func (p plot) axes(crowded bool, below float64) {
	for _, tick := range p.scale.ticks {
		p.line(p.left, p.y(tick), p.right, p.y(tick), grid)
		p.text(p.left-6, p.y(tick), rightAligned, tickText(tick))
	}
	p.line(p.left, p.bottom, p.right, p.bottom, ink)
	for i, step := range p.Steps {
		x, y, attributes := p.x(i), p.bottom+14, centred
		if crowded {
			attributes = fmt.Sprintf(`%s transform="rotate(-45 %.1f %.1f)"`, rightAligned, x, y)
		}
		p.line(x, p.bottom, x, p.bottom+4, ink)
		p.text(x, y, attributes, step)
	}
	p.text((p.left+p.right)/2, p.bottom+below+22, centred, p.XLabel)
	label, middle := p.Y.Label, (p.top+p.bottom)/2
	if p.Y.Log {
		label += ", log scale"
	}
	p.text(10, middle, fmt.Sprintf(`%s transform="rotate(-90 10 %.1f)"`, centred, middle), label)
}

func (p plot) series(s Series) {
	style := s.style()
	var path strings.Builder
	pen := 'M'
	for i, value := range s.Values {
		if !p.Y.shows(value) {
			pen = 'M'
			continue
		}
		fmt.Fprintf(&path, "%c%.1f %.1f", pen, p.x(i), p.y(value))
		pen = 'L'
	}
	dashes := ""
	if s.Reference {
		dashes = ` stroke-dasharray="6 4"`
	}
	p.printf(`<path d="%s" fill="none" stroke="%s" stroke-width="1.6"%s/>`, path.String(), style.colour, dashes)
	for i, value := range s.Values {
		if !p.Y.shows(value) {
			continue
		}
		if s.Intervals != nil {
			low, high := p.y(s.Intervals[i][0]), p.y(s.Intervals[i][1])
			p.printf(`<path d="M%.1f %.1fh10m-5 0V%.1fm-5 0h10" fill="none" stroke="%s"/>`,
				p.x(i)-5, low, high, style.colour)
		}
		p.marker(p.x(i), p.y(value), style, fmt.Sprintf("%s, %s: %s", s.Name, p.Steps[i], tickText(value)))
	}
}

// names writes each name level with the end of its series, or as near as the
// others allow.
func (p plot) names() {
	type name struct {
		Series
		y float64
	}
	var names []name
	for _, s := range p.Series {
		last := len(s.Values) - 1
		for !p.Y.shows(s.Values[last]) {
			last--
		}
		names = append(names, name{s, p.y(s.Values[last])})
	}
	slices.SortStableFunc(names, func(a, b name) int { return cmp.Compare(a.y, b.y) })
	for i := 1; i < len(names); i++ {
		names[i].y = max(names[i].y, names[i-1].y+lineHeight)
	}
	floor := p.bottom
	for _, n := range slices.Backward(names) {
		y := min(n.y, floor)
		p.marker(p.right+14, y, n.style(), n.Name)
		p.text(p.right+25, y, leftAligned, n.Name)
		floor = y - lineHeight
	}
}
