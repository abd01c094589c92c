package slots

import "github.com/sigsearch/sigsearch/signature"

// Sliced is a [Table] that also knows, for each bit, the slots that have it.
type Sliced struct {
	*Table
	Slices []signature.Signature // each as long as Live
}

// NewSliced returns an empty table.
func NewSliced(width int) (*Sliced, error) {
	t, err := New(width)
	if err != nil {
		return nil, err
	}
	return &Sliced{t, make([]signature.Signature, width)}, nil
}

// Insert adds a block to the table, and to the slice of each of its bits.
func (t *Sliced) Insert(block uint32, s signature.Signature) error {
	slot, err := t.Add(block, s)
	if err != nil {
		return err
	}
	if len(t.Slices[0]) < len(t.Live) {
		for bit := range t.Slices {
			t.Slices[bit] = append(t.Slices[bit], 0)
		}
	}
	for bit := range s.Bits() {
		t.Slices[bit].Set(slot)
	}
	return nil
}

// Delete undoes Insert.
func (t *Sliced) Delete(block uint32, s signature.Signature) (bool, error) {
	slot, found, err := t.Remove(block, s)
	if found {
		for bit := range s.Bits() {
			t.Slices[bit].Clear(slot)
		}
	}
	return found, err
}
