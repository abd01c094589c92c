package evidence

import "bytes"

// readComment takes as the opening text the comments and the docstring at the top of
// a source file. A paragraph is left out from where it turns to copyright or licence.
func (o *outline) readComment(text []byte) {
	const examined = 8 << 10
	text = text[:min(len(text), examined)]
	var closer string // of the open block comment
	inLegal := false
	for len(text) > 0 && len(o.opening) < openingBytes {
		var line []byte
		line, text = cutLine(text)
		line = bytes.TrimSpace(line)
		if closer == "" {
			var isComment bool
			if line, closer, isComment = openComment(line); !isComment && !isPreamble(line) {
				return
			} else if !isComment {
				line = nil
			}
		}
		if end := bytes.Index(line, []byte(closer)); closer != "" && end >= 0 {
			line, closer = line[:end], ""
		}
		switch line = bytes.TrimLeft(line, "*/!#- \t"); {
		case !hasLetter(line):
			inLegal = false
		case hasPrefix(line, "SPDX-") || hasPrefix(line, "go:") || hasPrefix(line, "+build") || hasPrefix(line, "*-"):
		case inLegal || isLegal(line):
			inLegal = true
		default:
			o.addOpening(line)
		}
	}
}

// openComment returns the text of a comment that starts a line, and its closing mark if it has one.
func openComment(line []byte) (text []byte, closer string, ok bool) {
	docstring := bytes.TrimLeft(line, "rRuU") // Python's marks of a raw or Unicode string
	switch {
	case hasPrefix(line, "/*"):
		return line[2:], "*/", true
	case hasPrefix(docstring, `"""`), hasPrefix(docstring, "'''"):
		return docstring[3:], string(docstring[:3]), true
	case hasPrefix(line, "//"), hasPrefix(line, "--"), hasPrefix(line, "# "), hasPrefix(line, "##"):
		return line[2:], "", true
	}
	return line, "", false
}

// isPreamble reports whether a line of code may stand above the comment that describes a file.
func isPreamble(line []byte) bool {
	for _, start := range [...]string{"#!", "#if", "#define", "#pragma", "<?", `"use `, "'use "} {
		if hasPrefix(line, start) {
			return true
		}
	}
	return len(line) <= 1
}

// isLegal reports whether a line is part of a notice of authorship or of a common licence.
func isLegal(line []byte) bool {
	var buffer [160]byte
	line = appendLower(buffer[:0], line[:min(len(line), len(buffer))])
	for _, words := range [...]string{
		"copyright", "(c) ", "©", "all rights reserved", "spdx-license", "licensed ", " license", "free software",
		"permission is hereby", "permission to use", "redistribution", "software is provided", "warrant",
		"program is distributed", "should have received", "unless required by",
	} {
		if bytes.Contains(line, []byte(words)) {
			return true
		}
	}
	return hasPrefix(line, "author:") || hasPrefix(line, "authors:") || hasPrefix(line, "written by")
}
