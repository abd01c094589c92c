package query

import "errors"

// MarshalBinary encodes a key, so that the shards of a cluster can add up their statistics.
func (k Key) MarshalBinary() ([]byte, error) {
	return append([]byte{byte(k.kind), byte(k.edits)}, k.word...), nil
}

// UnmarshalBinary is the reverse of [Key.MarshalBinary].
func (k *Key) UnmarshalBinary(data []byte) error {
	if len(data) < 2 {
		return errors.New("the key of a query's word is cut short")
	}
	*k = Key{kind: Kind(data[0]), edits: int(data[1]), word: string(data[2:])}
	return nil
}
