// Package arguments checks what callers pass to an organisation.
package arguments

import (
	"fmt"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// CheckWidth reports a width that no signature may have.
func CheckWidth(width int) error { return signature.Code{Width: width, Weight: 1}.Validate() }

// CheckFile reports signatures that cannot be indexed.
func CheckFile(f signature.File) error {
	return sigindex.Source{Blocks: f.Len(), Signatures: f}.CheckSignatures()
}

// CheckSignature reports a signature that is not of this width.
func CheckSignature(s signature.Signature, width int) error {
	if len(s) != signature.Words(width) || width%64 != 0 && s[len(s)-1]>>(width%64) != 0 {
		return fmt.Errorf("a signature does not fit the index's width of %d bits: make it with the index's own code",
			width)
	}
	return nil
}

// CheckEntry reports a block and signature that cannot be inserted.
func CheckEntry(block uint32, s signature.Signature, width int) error {
	if block >= sigindex.MaxBlocks {
		return fmt.Errorf("block number %d is too high: keep it below %d", block, sigindex.MaxBlocks)
	}
	return CheckSignature(s, width)
}

// CheckDrops reports a set of drops that lacks a bit for some block.
func CheckDrops(drops signature.Signature, blocks int) error {
	if len(drops) < signature.Words(blocks) {
		return fmt.Errorf("the set of drops has room for %d of %d blocks: make it with signature.New(blocks)",
			64*len(drops), blocks)
	}
	return nil
}

// Query checks the arguments of a search, and returns the query's signature.
func Query(q sigindex.Query, width int, drops signature.Signature, blocks int) (signature.Signature, error) {
	if err := CheckDrops(drops, blocks); err != nil {
		return nil, err
	}
	if len(q.Signature) == 0 {
		return signature.New(width), nil
	}
	return q.Signature, CheckSignature(q.Signature, width)
}
