package analyze

import "iter"

// Words yields each token of a text with its folded word. It is the plain way
// to read a short text; a [Tokenizer] is the fast way to read a long one.
func Words(text string) iter.Seq2[Token, string] {
	return func(yield func(Token, string) bool) {
		var t Tokenizer
		t.Reset([]byte(text), nil)
		for batch := t.Next(); len(batch) > 0; batch = t.Next() {
			for _, token := range batch {
				if !yield(token, string(t.AppendWord(nil, token))) {
					return
				}
			}
		}
	}
}
