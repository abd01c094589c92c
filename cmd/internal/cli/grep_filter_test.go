package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// TestGrepFilterChangesNoAnswer searches files of several pieces, and files whose bytes are not their text, for
// patterns that rule out most pieces.
func TestGrepFilterChangesNoAnswer(t *testing.T) {
	const pieceLines = 1024
	lines := slices.Repeat([]string{strings.Repeat(".", 31) + "\n"}, 8*pieceLines)
	for line, text := range map[int]string{
		pieceLines - 1: "the last otter", pieceLines: "heron comes first",
		4*pieceLines + 9: "an OTTER, \u212aelp and mo\u017fs",
		7 * pieceLines:   "otter\r",
	} {
		lines[line] = strings.Repeat(" ", 31-len(text)) + text + "\n"
	}
	long := strings.Join(lines, "")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("otter\n")
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{
		"long": long + "otter", "none": "# Title\n\nvole\n", "marked": "\ufeff" + long, "wide": wide, "empty": "",
		"late": strings.Repeat(long, 5) + "\x00otter\n", "latin": "caf\xe9 otter\n", "false.gz": "vole\n",
		"page.html": "<p title=otter>vole</p>\n", "huge": strings.Repeat(long, 5),
	})
	grep := func(args ...string) answer {
		return runIn(t, dir, nil, "sigsearch", append([]string{"grep", "--sort=path"}, args...)...)
	}
	runIn(t, dir, nil, "sigsearch", "index")
	noIndex := t.TempDir()
	for _, call := range []string{
		"-nb otter", "-n --column -iw otter", "-ni kelp.*moss", "-c --include-zero otter", "-vc otter", "-nC2 heron",
		"--files-without-match otter", "--stats -l heron", "--stats -m3 otter", "--json otter", "--json -m2 otter",
		`-nU otter\s+heron`, `--null-data -c otter\n\s+heron`, "--crlf -n otter$", "-an otter", "--binary -c otter",
		"-z -l otter", "--decoded -c otter", `-E none -l (?-u:\xbb\xbf)\.\.`, "-nb heron huge", "--stats otter late",
		"--stats zebra huge",
	} {
		args := strings.Fields(call)
		want := grep(append([]string{"--index", noIndex}, args...)...)
		checkAnswer(t, call, grep(args...), want)
		checkAnswer(t, "--cached "+call, grep(append([]string{"--cached"}, args...)...), want)
	}

	explained := grep("--explain", "heron", "huge").stderr
	read, _ := strconv.Atoi(regexp.MustCompile(`.*read (\d+) bytes.*|.*\n`).ReplaceAllString(explained, "$1"))
	if read != 5*len(long)/8 {
		t.Errorf("more or less than the five pieces that match was read: %s", explained)
	}

	// The pieces of a file that has changed mean nothing, even with --cached.
	writeFiles(t, dir, map[string]string{"long": "heron\n" + long, "none": "heron\n"})
	if got := grep("-n", "heron", "-g", "!huge", "-g", "!late", "-g", "!marked").out; strings.Count(got, "\n") != 3 {
		t.Errorf("after a change: %s", got)
	}
	got := grep("--cached", "-n", "heron", "-g", "long").out
	if !strings.Contains(got, fmt.Sprint(":", pieceLines+2, ":")) {
		t.Errorf("after a change, with --cached: %s", got)
	}
}
