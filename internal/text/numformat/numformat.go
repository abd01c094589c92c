// Package numformat shows the value of a spreadsheet's cell as its format code says, such as "#,##0.00" or
// "d mmm yyyy" (ECMA-376, part 1, section 18.8.31). Where a spreadsheet program would consult the user's
// locale, it uses US English. It ignores colours and the width of the column.
package numformat

import (
	"math"
	"strconv"
	"strings"
)

// Format is a parsed format code. The zero value is the format "General".
type Format struct {
	numbers []section // at most three: by default for positive numbers, negative ones and zero
	text    []token   // nil if text is shown as it is
}

// Builtin returns the code of a format that workbooks refer to by number without defining it.
func Builtin(id int) string {
	const accounting = 37
	common := [...]string{
		1: "0", "0.00", "#,##0", "#,##0.00",
		"$#,##0;($#,##0)", "$#,##0;($#,##0)", "$#,##0.00;($#,##0.00)", "$#,##0.00;($#,##0.00)",
		"0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??",
		"m/d/yyyy", "d-mmm-yy", "d-mmm", "mmm-yy", "h:mm AM/PM", "h:mm:ss AM/PM", "h:mm", "h:mm:ss", "m/d/yyyy h:mm",
		32: "h:mm", "h:mm:ss",
		accounting: "#,##0;(#,##0)", "#,##0;(#,##0)", "#,##0.00;(#,##0.00)", "#,##0.00;(#,##0.00)",
		"#,##0;(#,##0);-", "$#,##0;$(#,##0);$-", "#,##0.00;(#,##0.00);-", "$#,##0.00;$(#,##0.00);$-",
		"mm:ss", "[h]:mm:ss", "mm:ss.0", "##0.0E+0", "@",
	}
	switch {
	case id >= 0 && id < len(common) && common[id] != "":
		return common[id]
	case id >= 27 && id < accounting, id >= 50 && id <= 58: // dates in Chinese, Japanese and Korean workbooks
		return "yyyy/m/d"
	}
	return "General"
}

// Number returns a value as it is shown. Dates count days from 1900 or, with from1904, from 1904.
func (f *Format) Number(value float64, from1904 bool) string {
	s, signed := f.sectionFor(value)
	if s == nil || math.IsInf(value, 0) || math.IsNaN(value) {
		return general(value)
	}
	if s.isDate {
		return showDate(s.tokens, value, from1904)
	}
	shown := showNumber(s.tokens, math.Abs(value))
	if signed && value < 0 && strings.ContainsAny(shown, "123456789") {
		return "-" + shown
	}
	return shown
}

// IsDate reports whether the format shows numbers as dates or times.
func (f *Format) IsDate() bool { return len(f.numbers) > 0 && f.numbers[0].isDate }

// AroundText returns what the format shows before and after a value that is text.
func (f *Format) AroundText() (before, after string) {
	side := &before
	for _, t := range f.text {
		if t.kind == textValue {
			side = &after
		} else {
			*side += t.text
		}
	}
	return before, after
}

// sectionFor returns the section that shows a value, and whether a minus sign has to be added to it.
func (f *Format) sectionFor(value float64) (s *section, signed bool) {
	for i := range f.numbers {
		s, last := &f.numbers[i], i == len(f.numbers)-1
		switch {
		case s.operator != "":
			if s.holds(value) {
				return s, s.operator[0] != '<' || s.operand > 0
			}
		case last:
			return s, i != 1 || f.numbers[0].operator != ""
		case i == 0 && (value > 0 || value == 0 && len(f.numbers) == 2), i == 1 && value < 0:
			return s, false
		}
	}
	return nil, false
}

func (s *section) holds(value float64) bool {
	switch {
	case value < s.operand:
		return strings.Contains(s.operator, "<")
	case value > s.operand:
		return strings.Contains(s.operator, ">")
	}
	return strings.Contains(s.operator, "=")
}

// precision is the number of significant digits that spreadsheets keep.
const precision = 15

// general shows all the digits of a value, as the formula bar does. A narrow cell shows fewer.
func general(value float64) string {
	size := math.Abs(value)
	if size >= 1e21 || size < 1e-9 && size != 0 {
		return strconv.FormatFloat(value, 'G', precision, 64)
	}
	if size >= 1<<53 || value != math.Trunc(value) {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', precision-1, 64), 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
