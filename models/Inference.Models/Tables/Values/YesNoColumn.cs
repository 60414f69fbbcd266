using System.Collections.Frozen;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Values;

/// <summary>Reads each entry of a column as yes or no.</summary>
internal static class YesNoColumn
{
    private const string Expected = "yes or no (1/0, yes/no, true/false or positive/negative)";

    private static readonly FrozenSet<string> Yes = Words(
        "yes,y,true,t,.true.,positive,pos,pos.,+,+ve,detected,reactive,present,checked,"
        + "ja,j,wahr,waar,sant,sand,positiv,positief,oui,vrai,positif,si,sí,sì,sim,verdadero,verdadeiro,vero,positivo,positiva,"
        + "tak,prawda,evet,doğru,pozitif,kyllä,tosi,да,истина,положительный,بله,بلی,آری,مثبت,نعم,إيجابي,是,阳性,陽性,はい,예,양성");

    private static readonly FrozenSet<string> No = Words(
        "no,n,false,f,.false.,negative,neg,neg.,-ve,not detected,undetected,non-reactive,nonreactive,non reactive,absent,unchecked,"
        + "nein,nee,nej,nei,falsch,onwaar,falskt,falsk,negativ,negatief,non,faux,négatif,negatif,não,nao,falso,negativo,negativa,"
        + "nie,fałsz,hayır,yanlış,ei,epätosi,нет,ложь,отрицательный,خیر,نه,منفی,لا,سلبي,否,阴性,陰性,いいえ,아니오,음성");

    public static bool Fits(Column column) =>
        TryRead(column, [], [], out List<bool?> answers) < 0 && answers.Exists(answer => answer is not null);

    public static bool?[] Read(Column column, IEnumerable<string> alsoYes, IEnumerable<string> alsoNo)
    {
        column.CheckFormulas();
        int misfit = TryRead(column, [.. alsoYes.Select(CellText.Fold)], [.. alsoNo.Select(CellText.Fold)], out List<bool?> answers);
        return misfit < 0 ? [.. answers]
            : throw column.ErrorAtEntry(misfit, column.Cells.IsLegacy(misfit) ? Expected + ", which may need --encoding" : Expected);
    }

    public static bool?[] Match(Column column, string value)
    {
        string wanted = CellText.Fold(value);
        double number = NumberText.ParseEitherWay(wanted);
        bool numeric = column.Kind is ColumnKind.Number or ColumnKind.YesNo;
        bool signs = wanted is "+" or "-";
        return [.. LabelColumn.Read(column).Select(bool? (text, entry) => text switch
        {
            null => null,
            _ when column.LabelOf(entry) is { } label && CellText.Fold(label) == wanted => true,
            _ when CellText.Fold(text) == wanted || NumberText.ParseEitherWay(text) == number => true,
            _ when column.LabelOf(entry) is { } label && CellText.MeansUnknown(label) => null,
            _ when signs && CellText.Fold(text) == "-" => false,
            _ => (numeric || !text.Any(char.IsLetterOrDigit)) && CellText.IsMissingValue(text) ? null : false,
        })];
    }

    /// <summary>The first entry that is no answer, or -1.</summary>
    private static int TryRead(Column column, HashSet<string> alsoYes, HashSet<string> alsoNo, out List<bool?> answers)
    {
        answers = [];
        List<int> dashes = [];
        int none = -1;
        bool hasPlus = false;
        bool? Answer(string text) => text switch
        {
            _ when alsoYes.Contains(text) => true,
            _ when alsoNo.Contains(text) => false,
            _ when Yes.Contains(text) => true,
            _ when No.Contains(text) => false,
            _ when NumberText.Parse(text, '.') is 1 || NumberText.Parse(text, ',') is 1 => true,
            _ when NumberText.ParseEitherWay(text) is 0 => false,
            _ => null,
        };

        // Where a label says otherwise than its code, as in 1 = No and 2 = Yes, the labels alone count.
        bool byLabel = column.Cells.Labels?.Any(each => Answer(CellText.Fold(each.Value)) is { } said && said != Answer(each.Key)) ?? false;
        for (int entry = 0; entry < column.Cells.EntryCount; entry++)
        {
            string text = CellText.Fold(column.LabelOf(entry) switch
            {
                { } label when CellText.MeansUnknown(label) => "",
                { } label when byLabel => label,
                null when byLabel && column.Trimmed(entry).Length > 0 => "no label",
                _ => column.Trimmed(entry),
            });
            bool? answer = Answer(text);
            if (answer is null && !CellText.IsMissingValue(text))
            {
                return entry;
            }

            if (answer is null && text is "-" or "—")
            {
                dashes.Add(entry);
            }

            none = answer is null && text == "none" && none < 0 ? entry : none;
            hasPlus |= text == "+";
            answers.Add(answer);
        }

        // A dash is "no" beside a plus, and missing beside another word for no. With neither it could be either, as could "none".
        if (hasPlus || !answers.Contains(true) && !answers.Contains(false))
        {
            foreach (int entry in dashes)
            {
                answers[entry] = false;
            }
        }

        return answers.Contains(false) ? -1 : dashes.Count > 0 ? dashes[0] : none;
    }

    private static FrozenSet<string> Words(string list) => list.Split(',').Select(CellText.Fold).ToFrozenSet();
}
