package automaton

import (
	"bytes"
	"regexp/syntax"
	"sync"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// NoLines is the line end of a Program that searches a text as a whole.
const NoLines = -1

// A Program is a compiled pattern. Goroutines may share it.
type Program struct {
	forward  *nfa
	backward func() *nfa // compiled when first needed, as finding lines does without
	alphabet *alphabet
	lineEnd  int
	anchored bool
}

// Compile compiles a tree of package pattern. Unless lineEnd is NoLines, that ASCII byte divides the text into
// lines, each of which is searched as if it were the whole text.
func Compile(tree *syntax.Regexp, lineEnd int) (*Program, error) {
	readsBytes := pattern.Contains(tree, splitsCharacters)
	if err := checkSize(tree, readsBytes); err != nil {
		return nil, err
	}
	if readsBytes {
		tree = toBytes(tree)
	}
	p := &Program{forward: compile(tree, false), lineEnd: lineEnd, anchored: startsAtEdge(tree, lineEnd == '\n')}
	p.backward = sync.OnceValue(func() *nfa { return compile(tree, true) })
	p.alphabet = newAlphabet(p.forward, readsBytes, lineEnd)
	return p, nil
}

// A Searcher runs a Program and caches its states. It serves one goroutine.
type Searcher struct {
	program           *Program
	decoder           decoder
	forward, backward *dfa
	simulation        *simulation
}

// NewSearcher returns a Searcher for p.
func (p *Program) NewSearcher() *Searcher {
	forward := newDFA(p.forward, p.alphabet, p.anchored)
	return &Searcher{program: p, decoder: decoder{alphabet: p.alphabet}, forward: forward}
}

// End returns the end of the leftmost match that starts at from or later or, if earliest is set, the first
// position at which any match ends.
//
// It gives up at a position from pause on at which no match is under way, and returns that position and false: no
// match starts before it. The position is past len(text) if the text is used up.
func (s *Searcher) End(text []byte, from, pause int, earliest bool) (position int, found bool) {
	const pauseInterval = 32
	d := s.forward
	last, _ := s.decoder.before(text, from)
	now, end := d.startState(d.members[last].tail), -1
	for i := from; i <= len(text); {
		now, i = run(d.table, &s.decoder, text[:min(pause, len(text))], now, i)
		if i >= pause {
			if end < 0 && d.table[now+flagsColumn]&idle != 0 {
				return i, false
			}
			pause = i + pauseInterval
		}
		c, size := s.decoder.at(text, i)
		if now = d.next(now, c); now < 0 {
			now = -now
			flags := d.table[now+flagsColumn]
			if flags&matched != 0 {
				end = i
			}
			if end >= 0 && (earliest || flags&dead != 0) {
				break
			}
			if flags&dead != 0 {
				now, i, size = d.startState(isEdge), s.endOfLine(text, i), 1
			}
		}
		i += size
	}
	if end < 0 {
		return len(text) + 1, false
	}
	return end, true
}

func (s *Searcher) endOfLine(text []byte, i int) int {
	if s.program.lineEnd != NoLines {
		if n := bytes.IndexByte(text[i:], byte(s.program.lineEnd)); n >= 0 {
			return i + n
		}
	}
	return len(text)
}

// run is the inner loop. From text[i] on it follows the transitions that are built and lead to states with
// nothing to report, and returns where it had to stop.
func run(table []state, d *decoder, text []byte, now state, i int) (state, int) {
	ofByte, known := &d.ofByte, d.known
	s := uint(now)
	for uint(i) < uint(len(text)) {
		b := text[i]
		// Slicing by class first keeps the addition out of the chain of loads that sets the loop's speed.
		if to := table[ofByte[b]:][s]; to >= 0 {
			s, i = uint(to), i+1
			continue
		}
		// Decode characters of two and three bytes here, as text in most scripts has little else.
		if b < 0xC2 || b >= 0xF0 || i+2 >= len(text) || text[i+1]&0xC0 != 0x80 {
			break
		}
		r, size := uint(b&0x1F)<<6|uint(text[i+1]&0x3F), 2
		if b >= 0xE0 {
			if r, size = r<<6|uint(text[i+2]&0x3F), 3; r < 0x800 || text[i+2]&0xC0 != 0x80 {
				break
			}
		}
		if r >= uint(len(known)) || known[r] == 0 {
			break
		}
		to := table[known[r]:][s]
		if to < 0 {
			break
		}
		s, i = uint(to), i+size
	}
	return state(s), i
}

// Start returns the start of the longest match that ends at end and starts at from or later. There must be one.
func (s *Searcher) Start(text []byte, from, end int) int {
	if s.backward == nil {
		s.backward = newDFA(s.program.backward(), s.program.alphabet, false)
	}
	d := s.backward
	following, _ := s.decoder.at(text, end)
	now, start := d.startState(d.members[following].head), end
	for i := end; i >= from; {
		c, size := s.decoder.before(text, i)
		if now = d.next(now, c); now < 0 {
			now = -now
			flags := d.table[now+flagsColumn]
			if flags&matched != 0 {
				start = i
			}
			if flags&dead != 0 {
				break
			}
		}
		i -= size
	}
	return start
}
