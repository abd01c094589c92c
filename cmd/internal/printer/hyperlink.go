package printer

import (
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// TerminalHasHyperlinks guesses from the environment whether the terminal understands OSC 8 links.
// It cannot be asked, and some that lack them print the escape sequence.
func TerminalHasHyperlinks(getenv func(string) string) bool {
	term := getenv("TERM")
	if strings.HasPrefix(term, "screen") || strings.HasPrefix(term, "tmux") {
		return false // the other variables describe the terminal that the multiplexer was started from
	}
	const firstVTE = 5002 // GNOME Terminal and its kin, from 0.50.2
	vte, _ := strconv.Atoi(getenv("VTE_VERSION"))
	return vte >= firstVTE || getenv("WT_SESSION") != "" ||
		slices.Contains([]string{"iTerm.app", "WezTerm", "vscode", "ghostty"}, getenv("TERM_PROGRAM")) ||
		slices.Contains([]string{"xterm-kitty", "xterm-ghostty", "foot", "alacritty", "wezterm"}, term)
}

// linkTo returns the sequence that starts a link to a file, or "" if the path names none, as for standard input.
// The host's name keeps a terminal from opening a file of its own machine when this one is remote.
func linkTo(path string) string {
	absolute, err := filepath.Abs(path)
	if _, statErr := os.Lstat(path); err != nil || statErr != nil {
		return ""
	}
	link := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")}
	if runtime.GOOS != "windows" { // where a host means a network share
		link.Host, _ = os.Hostname()
	}
	return "\x1b]8;;" + link.String() + "\x1b\\"
}

const endOfLink = "\x1b]8;;\x1b\\"
