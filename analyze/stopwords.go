package analyze

import (
	"strings"
	"sync"
)

// The stop words of the languages whose stemmers come without any: articles, pronouns,
// prepositions, conjunctions, and the common forms of auxiliary verbs.
var (
	isDanishStop = lazyWordSet(`
		af aldrig alle allerede alt andet andre at bare blev blevet blive bliver da de dem den denne der deres det
		dette dig din dine disse dit dog du efter eller en end er et for fordi fra før ham han hans har havde have
		hende hendes her hos hun hvad hvem hver hvilke hvilken hvis hvor hvordan hvorfor i ikke ind jeg jer jeres
		jo kan kun kunne man mange med meget mellem men mens mig min mine mit mod ned noget nogen nogle nu når og
		også om op os over på selv sig sin sine sit skal skulle som så sådan til ud uden under var ved vi vil
		ville vores være været`)

	isDutchStop = lazyWordSet(`
		aan al alle alles als andere ben bent bij daar dan dat de deze die dit doch door dus een eens elk elke en
		er geen geweest haar had hadden heb hebben hebt heeft hem hen het hier hij hoe hun iemand iets ik in is je
		jij jou jouw jullie kan kon kunnen maar me meer men met mij mijn moet moeten na naar niet niets nog nu of
		om omdat onder ons onze ook op over reeds te tegen toch toen tot tussen u uit uw van veel voor waar waarom
		want waren was wat we wel welke werd werden wie wij worden wordt zal ze zelf zich zij zijn zo zonder zou
		zullen`)

	isFinnishStop = lazyWordSet(`
		ei eivät eli emme en et ette että he heidän heille heitä hän hänelle hänen häntä itse ja jo johon joiden
		joita joka jolla jonka jos jossa josta jota jotka jotta kaikki kanssa kenen koska kuin kuka kun me meidän
		meille meitä mihin mikä miksi millä minkä minua minulla minulle minun minä missä mistä miten mitä mukaan
		mutta myös ne niiden niin niitä nuo nyt näiden näitä nämä ole olemme olen olet olette oli olisi olivat
		olla olleet ollut on ovat se sekä sen siihen siinä siitä sille sillä sinua sinulla sinulle sinun sinä sitä
		tai te teidän tuo tuon tähän tämä tämän tässä tästä tätä vaan vai vaikka vain yli`)

	isGermanStop = lazyWordSet(`
		aber alle allem allen aller alles als also am an andere anderen auch auf aus bei beim bin bis bist da
		damit dann das dass dein deine dem den denn der deren des dessen dich die dies diese diesem diesen dieser
		dieses dir doch dort du durch ein eine einem einen einer eines einige er es etwas euch euer für gegen
		gewesen habe haben hast hat hatte hatten hier hinter ich ihm ihn ihnen ihr ihre ihrem ihren ihrer ihres im
		in ins ist jede jedem jeden jeder jedes jene jener jetzt kann kein keine keinen keiner können könnte man
		mein meine mich mir mit muss müssen nach nicht nichts noch nun nur ob oder ohne sehr sein seine seinem
		seinen seiner seines selbst sich sie sind so solche soll sollte sondern sowie über um und uns unser unsere
		unter vom von vor während war waren warum was weil welche welcher welches wenn wer werde werden wie wieder
		wir wird wo worden wurde wurden zu zum zur zwischen`)

	isItalianStop = lazyWordSet(`
		a abbiamo abbia ad agli ai al all alla alle allo anche avere avete aveva avevano avuto c che chi ci coi
		col come con contro cui d da dagli dai dal dall dalla dalle dallo degli dei del dell della delle dello di
		dove e ed era erano essere essi fra fu furono gli ha hai hanno ho i il in io l la le lei li lo loro lui ma
		mi mia mie miei mio ne negli nei nel nell nella nelle nello noi non nostra nostre nostri nostro o ogni per
		perché più quale quali quando quanto quei quella quelle quelli quello questa queste questi questo sarà
		sarebbe se senza si sia siamo siete sono su sua sue sugli sui sul sull sulla sulle sullo suo suoi ti tra
		tu tua tue tuo tuoi tutti tutto un una uno vi voi vostra vostro`)

	//nolint:misspell // it is not English
	isPortugueseStop = lazyWordSet(`
		a ao aos aquela aquelas aquele aqueles aquilo as até cada com como da das de dela delas dele deles depois
		desde do dos e ela elas ele eles em entre era eram essa essas esse esses esta estão estas estava estavam
		este estes estou eu foi for foram fosse fui há havia isso isto já lhe lhes mais mas me mesmo meu meus
		minha minhas muito na não nas nem no nos nossa nossas nosso nossos num numa o onde os ou para pela pelas
		pelo pelos por porque qual quando que quem são se seja sem sendo ser será seria seu seus sido só sobre
		somos sou sua suas também te tem temos tenho ter teu teus teve tinha tinham tu tua tuas um uma umas uns
		você vocês vos`)

	isRomanianStop = lazyWordSet(`
		a acea aceasta această aceea acei aceia acel acela acele acest acesta aceste acestea acestei acestor
		acestui aceşti acolo ai aici al ale alt alte am ar are aş aţi au avea avem aveţi avut ca când care ce cea
		cei cel cele ci cine cu cum dacă dar de deci deja despre din dintre doar după ea ei el ele era erau este
		eşti eu fără fi fie fiecare fost iar îi îl îmi în între la le lor lui mai mea mei meu mi ne nici noastră
		noi nostru nu o ori pe pentru peste până prin sa sale sau se sub sunt suntem sunteţi şi ta te toate tot
		toţi tu un unde unei unor unui va voi vor`)
)

// lazyWordSet returns a test of whether a folded word is on a list, which is folded when first used.
func lazyWordSet(list string) func(word string) bool {
	set := sync.OnceValue(func() map[string]bool {
		words := map[string]bool{}
		for word := range strings.FieldsSeq(list) {
			words[foldString(word)] = true
		}
		return words
	})
	return func(word string) bool { return set()[word] }
}
