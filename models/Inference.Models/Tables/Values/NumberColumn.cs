using System.Buffers;
using System.Globalization;
using Inference.Models.Tables.Text;
using Inference.Results;

namespace Inference.Models.Tables.Values;

/// <summary>Reads each entry of a column as a number, with one decimal mark for them all.</summary>
internal sealed class NumberColumn
{
    private static readonly SearchValues<byte> PlainBytes = SearchValues.Create("0123456789.eE+-"u8);
    private readonly Column _column;
    private readonly double[] _values;

    // Entries such as 1,234 that are a different number under each mark. _values has their reading with a point.
    private readonly List<(int Entry, double WithComma)> _open = [];

    // The first entry of each kind, or -1.
    private int _needsPoint = -1;
    private int _needsComma = -1;
    private int _notNumber = -1;

    private NumberColumn(Column column, HashSet<string> alsoMissing, int entries)
    {
        _column = column;
        _values = new double[entries];
        for (int entry = 0; entry < entries && _notNumber < 0; entry++)
        {
            _values[entry] = ReadEntry(entry, alsoMissing);
        }
    }

    /// <summary>A value for each entry, NaN where missing. That they must be whole can settle the mark, but is not checked.</summary>
    public static double[] Read(Column column, IEnumerable<string> alsoMissing, bool whole)
    {
        column.CheckFormulas();
        WarnOfCodes(column);
        var numbers = new NumberColumn(column, [.. alsoMissing.Select(CellText.Fold)], column.Cells.EntryCount);
        numbers.Validate();
        if (numbers._open.Count > 0 && (column.Table.Options.DecimalMark ?? numbers.MarkShown ?? numbers.InferMark(whole)) == ',')
        {
            foreach ((int entry, double withComma) in numbers._open)
            {
                numbers._values[entry] = withComma;
            }
        }

        return numbers._values;
    }

    public static bool Fits(Column column) => new NumberColumn(column, [], column.Cells.EntryCount)._notNumber < 0;

    /// <summary>The mark on which the tops of the numeric columns agree, if any shows one.</summary>
    public static char? MarkShownBy(IEnumerable<Column> columns)
    {
        char?[] marks = [.. columns
            .Select(column => new NumberColumn(column, [], Math.Min(column.Cells.EntryCount, 1000)))
            .Where(numbers => numbers._notNumber < 0 && numbers.MarkShown is not null)
            .Select(numbers => numbers.MarkShown)
            .Distinct()];
        return marks.Length == 1 ? marks[0] : null;
    }

    private char? MarkShown => _needsPoint >= 0 ? '.' : _needsComma >= 0 ? ',' : null;

    // A code such as 99 that is labelled "Unknown", but not declared missing, is a number to Stata and SPSS too.
    private static void WarnOfCodes(Column column)
    {
        if (column.Cells.Labels is not null && Enumerable.Range(0, column.Cells.EntryCount)
            .FirstOrDefault(entry => column.LabelOf(entry) is { } label && CellText.MeansUnknown(label), -1) is >= 0 and int code)
        {
            column.Table.Warn(Found.Input(
                "missing-codes",
                column.Remark(
                    code, $"is labelled {SafeText.Quote(column.LabelOf(code)!)}, but is not declared missing, and was read as a number."),
                "Declare it missing in the file, or leave such rows out."));
        }
    }

    private double ReadEntry(int entry, HashSet<string> alsoMissing)
    {
        ReadOnlySpan<byte> bytes = _column.Cells.Bytes(entry);
        if (_column.Cells.IsStoredNumber(entry))
        {
            return NumberText.Parse(_column.Cells.Text(entry), '.');
        }

        // Most entries are written as programs write them, and need no string. Three digits after a point need a closer look.
        int point = bytes.IndexOf((byte)'.');
        if (!bytes.ContainsAnyExcept(PlainBytes) && (point < 0 || bytes.Length - point != 4)
            && double.TryParse(bytes, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
            && (alsoMissing.Count == 0 || !alsoMissing.Contains(_column.Cells.Text(entry))))
        {
            _needsPoint = point >= 0 && _needsPoint < 0 ? entry : _needsPoint;
            return plain;
        }

        string text = _column.Trimmed(entry);
        if (CellText.IsMissingValue(text) || (alsoMissing.Count > 0 && alsoMissing.Contains(CellText.Fold(text))))
        {
            return double.NaN;
        }

        double withPoint = NumberText.Parse(text, '.'), withComma = NumberText.Parse(text, ',');
        switch (double.IsNaN(withPoint), double.IsNaN(withComma))
        {
            case (true, true):
                _notNumber = entry;
                break;
            case (true, false):
                _needsComma = _needsComma < 0 ? entry : _needsComma;
                return withComma;
            case (false, true):
                _needsPoint = _needsPoint < 0 ? entry : _needsPoint;
                break;
            case (false, false) when withPoint != withComma:
                _open.Add((entry, withComma));
                break;
        }

        return withPoint;
    }

    private void Validate()
    {
        if (_notNumber >= 0)
        {
            bool garbled = _column.Cells.IsLegacy(_notNumber);
            throw _column.ErrorAtEntry(_notNumber, garbled ? "a number (if the value looks garbled, give --encoding)" : "a number");
        }

        switch (_column.Table.Options.DecimalMark)
        {
            case '.' when _needsComma >= 0:
                throw _column.ErrorAtEntry(_needsComma, "a number with a decimal point, as --decimal says");
            case ',' when _needsPoint >= 0:
                throw _column.ErrorAtEntry(_needsPoint, "a number with a decimal comma, as --decimal says");
            case null when _needsPoint >= 0 && _needsComma >= 0:
                throw _column.Problem(
                    _needsComma,
                    $"needs a decimal comma, but {_column.Mention(_needsPoint)} needs a decimal point. Use one mark in a column.");
        }
    }

    /// <summary>The mark of a column in which every separator has three digits after it.</summary>
    private char InferMark(bool whole)
    {
        Table table = _column.Table;
        bool IsPoint((int Entry, double WithComma) open) => Math.Abs(_values[open.Entry]) < Math.Abs(open.WithComma);
        char separator = IsPoint(_open[0]) ? '.' : ',', other = separator == '.' ? ',' : '.';

        // Programs put semicolons between fields where the comma is taken as the decimal mark.
        char usual = table.Delimiter == ';' ? ',' : '.';
        bool oneSeparator = _open.TrueForAll(open => IsPoint(open) == (separator == '.'));
        if (oneSeparator && separator == '.' && table.Delimiter == ',' && table.DecimalMarkShown != ',')
        {
            return '.';
        }

        // In a file of commas, a column such as "1,2" may be a list of codes: too little to turn 1.234 into 1234.
        if (separator == '.' && table.Delimiter == ',')
        {
            throw Ambiguous();
        }

        if (oneSeparator && table.DecimalMarkShown is char shown)
        {
            if (shown != usual && table.Delimiter is ',' or ';' && IsBesideHundreds())
            {
                double value = shown == '.' ? _values[_open[0].Entry] : _open[0].WithComma;
                string reading = FormattableString.Invariant($"was read as {value}, going by the decimal mark of the other columns.");
                table.Warn(Found.Input("guessed-decimal-mark", _column.Remark(_open[0].Entry, reading))
                    .Advising("--decimal", "TableOptions.DecimalMark", setting => $"If that is wrong, give {setting}."));
            }

            return shown;
        }

        bool fractional = _open.Exists(open => !double.IsInteger(_values[open.Entry]) || !double.IsInteger(open.WithComma));
        if (oneSeparator && whole && fractional && (separator != usual || table.Delimiter is not (',' or ';')))
        {
            return other;
        }

        return oneSeparator && separator == usual && !IsBesideHundreds() ? separator : throw Ambiguous();
    }

    /// <summary>Beside 987, 1.234 may well be in the thousands; beside 3.142 and 12.500 it is not.</summary>
    private bool IsBesideHundreds()
    {
        var open = _open.Select(each => each.Entry).ToHashSet();
        return _values.Where((value, entry) => Math.Abs(value) is >= 100 and < 1000 && !open.Contains(entry)).Any();
    }

    private InputException Ambiguous() => _column.Problem(
        _open[0].Entry,
        FormattableString.Invariant($"could be {_values[_open[0].Entry]} or {_open[0].WithComma}. ")
        + "Give --decimal point for the first or --decimal comma for the second.");
}
