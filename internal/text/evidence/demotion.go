package evidence

import (
	"bytes"
	"encoding/binary"
	"path"
	"strings"
)

// FolderDemotions counts the folders on a path that hold tests, or copies of
// other people's code. A demotion is a reason why a file is seldom the one wanted.
func FolderDemotions(folders string) (n int) {
	for folder := range strings.SplitSeq(folders, "/") {
		switch strings.ToLower(folder) {
		case "test", "tests", "testdata", "__tests__", "selftests", "testsuite", "fixtures",
			"vendor", "vendored", "_vendor", "third_party", "third-party", "thirdparty",
			"node_modules", "site-packages":
			n++
		}
	}
	return n
}

// fileDemotions counts whether a file is a test, and whether it is generated.
func fileDemotions(name string, text []byte) (n int) {
	stem, syntax := splitName(name)
	if syntax.isSource() && isTest(stem) {
		n++
	}
	if isGeneratedName(name) || syntax >= data && saysGenerated(text) {
		n++
	}
	return n
}

func isTest(stem string) bool {
	suffixes := [...]string{"_test", "-test", ".test", "_tests", "_unittest", "_spec", ".spec", "Test", "Tests"}
	for _, suffix := range suffixes {
		if strings.HasSuffix(stem, suffix) {
			return true
		}
	}
	return strings.HasPrefix(stem, "test_")
}

func isGeneratedName(name string) bool {
	extension := path.Ext(name)
	inner := path.Ext(strings.TrimSuffix(name, extension))
	return extension == ".lock" || inner == ".min" || inner == ".pb" || inner == ".generated" ||
		extension == ".map" && (inner == ".js" || inner == ".css") ||
		name == "go.sum" || name == "package-lock.json" || name == "pnpm-lock.yaml"
}

// saysGenerated reports whether a text starts with a generator's usual warning.
func saysGenerated(text []byte) bool {
	const headerSize = 512
	var buffer [headerSize]byte
	header := appendLower(buffer[:0], text[:min(len(text), headerSize)])
	has := func(words string) bool { return bytes.Contains(header, []byte(words)) }
	return has("generated") && (has("do not edit") || has("do not modify") || has("@generated"))
}

// appendLower appends a text with its ASCII letters in lower case.
func appendLower(dst, text []byte) []byte {
	const eachByte, topBits = 0x0101010101010101, 0x8080808080808080
	for ; len(text) >= 8; text = text[8:] {
		x := binary.LittleEndian.Uint64(text)
		upper := (x&^topBits + (0x80-'A')*eachByte) &^ (x&^topBits + (0x7f-'Z')*eachByte) &^ x & topBits
		dst = binary.LittleEndian.AppendUint64(dst, x|upper>>2)
	}
	for _, c := range text {
		if isUpper(c) {
			c += 'a' - 'A'
		}
		dst = append(dst, c)
	}
	return dst
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }
func isLower(c byte) bool { return 'a' <= c && c <= 'z' }
