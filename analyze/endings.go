package analyze

import (
	"strings"
	"sync"
)

// A term must not depend on how a word is accented, so words are folded before
// they are stemmed. But some stemmers recognise an ending only with its accents.
// For those, each accented ending that the folded word could have had is put
// back, and the shortest stem is taken.

// An ending is a suffix in two spellings: without its accents, and with them.
type ending struct{ folded, accented string }

var (
	frenchEndings = lazyEndings("é ée ées és ité ités ière ières ièrement èrent ément éments âtes ât ît")

	spanishEndings = lazyEndings(`ación ución logía logías ía ías ían íamos íais aría arías arían aríamos aríais
		ería erías erían eríamos eríais iría irías irían iríamos iríais áis éis aréis eréis iréis ábamos áramos
		iéramos ásemos iésemos ió ará arás arán aré erá erás erán eré irá irás irán iré í ís yó`)

	hungarianEndings = lazyEndings(`ból ből ról ről tól től nál nél ért ként képp képpen höz ül vá vé öt ön ök
		ünk ük jük át ét án én ák ék ái éi áim éim áink éink ánk énk ám ém ád éd ájuk éjük öm öd ötök é`)

	italianEndings = lazyEndings("erà erò irà irò ità")

	portugueseEndings = lazyEndings(`ação ações ução uções ância ência ências ável áveis ível ará arás erá erás irá irás
		aríamos aríeis eríamos eríeis iríamos iríeis ámos áramos áreis ásseis ássemos ávamos éramos éreis ésseis êssemos
		íamos íeis íramos íreis ísseis íssemos arão erão irão`)

	romanianEndings = lazyEndings(`abilităţi ibilităţi icităţi ivităţi ităţi ătoare ător ători aţie aţia aţiune iţiune
		ească ează eaţi iaţi aţi eţi iţi eşte eşti ăşte ăşti ăsc işti oşi aşi işi uşi âşi aseşi iseşi useşi seseşi
		ară iră ură âră arăm irăm urăm ârăm arăţi irăţi urăţi ârăţi aseră iseră useră âseră seseră aserăm iserăm userăm
		aserăţi iserăţi userăţi ând ându âre âse âsem ăm âm`)
)

func lazyEndings(list string) func() []ending {
	return sync.OnceValue(func() []ending {
		var endings []ending
		for accented := range strings.FieldsSeq(list) {
			endings = append(endings, ending{foldString(accented), accented})
		}
		return endings
	})
}

// stemFolded returns the stem of a word that has lost its accents.
func (g grammar) stemFolded(word string) string {
	best := g.stem(word, true)
	for _, e := range g.endings {
		if root, ok := strings.CutSuffix(word, e.folded); ok {
			if stem := g.stem(root+e.accented, true); len(stem) < len(best) && isASCII(stem) {
				best = stem
			}
		}
	}
	const shortestStem = 3
	if last := len(best) - 1; last >= shortestStem && strings.IndexByte(g.trimmed, best[last]) >= 0 {
		return best[:last]
	}
	return best
}

func foldString(s string) string {
	var folded []rune
	for _, r := range s {
		if r >= 'a' && r <= 'z' {
			folded = append(folded, r)
			continue
		}
		for _, u := range foldRune(r) {
			folded = append(folded, u.char)
		}
	}
	return string(folded)
}
