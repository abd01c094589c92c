package section

import (
	"fmt"
	"strings"
	"testing"
)

func TestLocate(t *testing.T) {
	long := strings.Repeat("filler\n", 20_000)
	text := "Stock\notter\n" + long + "\f\fOrders 2024\n" + long + "heron\nstoat\n\fLast"
	for kind, want := range map[string]string{
		"":    "0 <nil>, 0 <nil>, 0 <nil>, 0 <nil>",
		Page:  "1 <nil>, 3 <nil>, 3 <nil>, 4 <nil>",
		Slide: "0 &{slide 1 }, 0 &{slide 3 }, 0 &{slide 3 }, 0 &{slide 4 }",
		Sheet: "0 &{sheet 1 Stock}, 0 &{sheet 3 Orders 2024}, 0 &{sheet 3 Orders 2024}, 0 &{sheet 4 Last}",
	} {
		locator := Locator{Text: strings.NewReader(text), Kind: kind}
		var got []string
		for _, line := range []string{"otter", "Orders", "stoat", "Last"} {
			page, section, err := locator.Locate(int64(strings.Index(text, line)))
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, fmt.Sprint(page, section))
		}
		if got := strings.Join(got, ", "); got != want {
			t.Errorf("kind %q gives %s, want %s", kind, got, want)
		}
	}
}
