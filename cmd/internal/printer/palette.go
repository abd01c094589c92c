package printer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A styledPart is a part of grep's output that has a style of its own.
type styledPart int

const (
	pathStyle styledPart = iota
	lineStyle
	columnStyle
	matchStyle
	styledParts
)

// A Palette holds the escape codes that start each part of grep's output.
type Palette struct{ codes [styledParts]string }

type style struct {
	foreground, background   colour
	bold, underline, intense bool
}

// A colour is one of the eight that have names, or else the arguments of an extended one. The zero value is none.
type colour struct {
	named    int // from 1
	extended string
}

// NewPalette returns ripgrep's colours, changed by values of its flag --colors, such as match:fg:blue.
func NewPalette(specs []string) (*Palette, error) {
	var styles [styledParts]style
	defaults := []string{"path:fg:magenta", "line:fg:green", "match:fg:red", "match:style:bold"}
	for _, spec := range append(defaults, specs...) {
		name, change, _ := strings.Cut(strings.ToLower(spec), ":")
		part := slices.Index([]string{"path", "line", "column", "match"}, name)
		if part < 0 || !styles[part].change(change) {
			const form = "path, line, column or match, and then :none, :fg:COLOUR, :bg:COLOUR or :style:STYLE"
			return nil, fmt.Errorf("bad colour setting %q: write %s", spec, form)
		}
	}
	palette := &Palette{}
	for part, s := range styles {
		code := reset
		if s.bold {
			code += "\x1b[1m"
		}
		if s.underline {
			code += "\x1b[4m"
		}
		palette.codes[part] = code + s.foreground.code("3", s.intense) + s.background.code("4", s.intense)
	}
	return palette, nil
}

// change applies a setting such as fg:red, and reports whether it is valid.
func (s *style) change(setting string) (ok bool) {
	switch attribute, value, _ := strings.Cut(setting, ":"); attribute {
	case "none":
		*s, ok = style{}, true
	case "fg":
		s.foreground, ok = parseColour(value)
	case "bg":
		s.background, ok = parseColour(value)
	case "style":
		value, off := strings.CutPrefix(value, "no")
		flag := map[string]*bool{"bold": &s.bold, "underline": &s.underline, "intense": &s.intense}[value]
		if ok = flag != nil; ok {
			*flag = !off
		}
	}
	return ok
}

// parseColour reads a name, a number from 0 to 255, or three such numbers for red, green and blue.
func parseColour(text string) (_ colour, ok bool) {
	if i := slices.Index(strings.Fields("black red green yellow blue magenta cyan white"), text); i >= 0 {
		return colour{named: i + 1}, true
	}
	numbers := strings.Split(text, ",")
	arguments := map[int]string{1: "5", 3: "2"}[len(numbers)]
	ok = arguments != ""
	for _, number := range numbers {
		base := 10
		if digits, isHex := strings.CutPrefix(number, "0x"); isHex {
			number, base = digits, 16
		}
		n, err := strconv.ParseUint(number, base, 8)
		arguments, ok = arguments+";"+strconv.FormatUint(n, 10), ok && err == nil
	}
	return colour{extended: arguments}, ok
}

// code returns the escape code of the colour in a layer: 3 is the foreground, and 4 the background.
func (c colour) code(layer string, intense bool) string {
	switch {
	case c.extended != "":
		return "\x1b[" + layer + "8;" + c.extended + "m"
	case c.named == 0:
		return ""
	case intense:
		return "\x1b[" + layer + "8;5;" + strconv.Itoa(c.named+7) + "m"
	}
	return "\x1b[" + layer + strconv.Itoa(c.named-1) + "m"
}
