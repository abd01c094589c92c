package extract

import "bytes"

// maxLevels bounds how deep asides nest. Deeper ones share the last level.
const maxLevels = 6

// flow is a text with asides: text boxes, footnotes and comments that a file stores in the middle of a sentence.
// They are held back until the sentence's paragraph has ended, so that they do not split a phrase.
// Level 0 is the main text, level 1 an aside, level 2 an aside within that, and so on.
type flow struct {
	main    *layout
	asides  [maxLevels]*heldText // nil until used
	holding bool
}

type heldText struct {
	*layout
	bytes.Buffer
}

// at returns where the text of a level goes.
func (f *flow) at(level int) *layout {
	if level <= 0 {
		return f.main
	}
	level = min(level, maxLevels-1)
	if f.asides[level] == nil {
		f.asides[level] = &heldText{}
		f.asides[level].layout = newLayout(&f.asides[level].Buffer)
	}
	// A long aside is let out early to bound the memory, between two words if it has any.
	const long, tooLong = 256 << 10, 1 << 20
	aside := f.asides[level]
	if aside.Len() > long && (aside.pending != noGap || !aside.midLine) || aside.Len() > tooLong {
		f.release()
	}
	f.holding = true
	return aside.layout
}

// release adds the asides that were held back to the main text, on lines of their own.
func (f *flow) release() {
	if !f.holding {
		return
	}
	f.holding = false
	for _, aside := range f.asides {
		if aside == nil {
			continue
		}
		if _ = aside.finish(); aside.Len() > 0 { // a bytes.Buffer does not fail
			f.main.separate(lineGap)
			f.main.verbatim(aside.Bytes())
			aside.Reset()
		}
	}
}
