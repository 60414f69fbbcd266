using System.Globalization;
using Inference.Stan.Syntax;

namespace Inference.Stan.Data;

/// <summary>Reads the part of R that <c>dump</c> and <c>stan_rdump</c> write. Nothing in it is run.</summary>
internal sealed class DumpData(Source source)
{
    private readonly string _text = source.Text;
    private int _next, _depth;
    private long _count;

    public Dictionary<string, Datum> Read()
    {
        Dictionary<string, Datum> variables = [];
        while (Peek() is not null)
        {
            if (!Skip(";"))
            {
                string name = Name() ?? throw Unexpected("a variable's name");
                variables[name] = Skip("<-") || Skip("=") ? Value() : throw Unexpected("<-");
            }
        }

        return variables;
    }

    /// <summary>R's arrays have the first index running fastest.</summary>
    private static double[] ByRows(double[] values, int[] shape)
    {
        double[] turned = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            (int place, int rest) = (0, i);
            foreach (int size in shape)
            {
                (place, rest) = ((place * size) + (rest % size), rest / size);
            }

            turned[place] = values[i];
        }

        return turned;
    }

    private char? Peek()
    {
        while (_next < _text.Length && (char.IsWhiteSpace(_text[_next]) || _text[_next] == '#'))
        {
            int length = _text[_next] == '#' ? _text.AsSpan(_next).IndexOfAny('\n', '\r') : 1;
            _next = length < 0 ? _text.Length : _next + length;
        }

        return _next < _text.Length ? _text[_next] : null;
    }

    private bool Skip(string symbol)
    {
        bool isThere = Peek() is not null && _text.AsSpan(_next).StartsWith(symbol);
        _next += isThere ? symbol.Length : 0;
        return isThere;
    }

    private StanException Unexpected(string wanted) => new Position(source, _next).Error(
        $"Expected {wanted}. A data file is JSON, or R's dump format with only numbers, c(), ranges and structure().");

    private string? Name()
    {
        int start = Peek() is null ? _text.Length : _next;
        if (Peek() is '"' or '\'' or '`')
        {
            int end = _text.IndexOf(_text[start], start + 1);
            _next = end > 0 ? end + 1 : throw Unexpected("a closing quote");
            return _text[(start + 1)..end];
        }

        bool isNumber = _text.AsSpan(start) is [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..];
        while (!isNumber && _next < _text.Length && (char.IsLetterOrDigit(_text[_next]) || _text[_next] is '_' or '.'))
        {
            _next++;
        }

        return _next > start ? _text[start.._next] : null;
    }

    private Datum Value()
    {
        if (Peek() is '"' or '\'')
        {
            return new Unreadable($"is the text \"{Name()}\", not a number");
        }

        int start = _next;
        if (Name() is { } function && Skip("("))
        {
            Datum made = ++_depth <= ProgramLimits.Nesting
                ? Call(function, start)
                : throw Unexpected($"at most {ProgramLimits.Nesting} levels of brackets");
            _depth--;
            return made;
        }

        _next = start;
        if (Skip("NULL"))
        {
            return new Numbers([0], []);
        }

        if (Number() is not { } first)
        {
            return new Unreadable("has a missing value, NA, and Stan has none. Pass the observed values and their indices");
        }

        if (!Skip(":"))
        {
            return new Numbers([], [first]);
        }

        double last = Number() ?? double.NaN;
        return Sequence(Math.Floor(Math.Abs(last - first)) + 1, i => first + (last < first ? -i : i));
    }

    private Numbers Sequence(double count, Func<int, double> element) => count >= 0
        && (_count += (long)Math.Min(count, int.MaxValue)) <= ProgramLimits.Elements
        ? new([(int)count], [.. Enumerable.Range(0, (int)count).Select(element)])
        : throw Unexpected(FormattableString.Invariant($"from 0 to {ProgramLimits.Elements:N0} numbers in all ranges"));

    private double? Number()
    {
        int sign = Skip("-") ? -1 : 1;
        Skip("+");
        int start = _next;
        if (Name() is { } word)
        {
            return word switch
            {
                "NA" or "NA_integer_" or "NA_real_" => null,
                "TRUE" or "T" => sign,
                "FALSE" or "F" => 0,
                _ => sign * JsonData.Special(word) ?? throw Back(start),
            };
        }

        while (_next < _text.Length
            && (_text[_next] is (>= '0' and <= '9') or '.' or 'e' or 'E' || (_text[_next] is '+' or '-' && _text[_next - 1] is 'e' or 'E')))
        {
            _next++;
        }

        double value = double.TryParse(_text.AsSpan(start.._next), NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed)
            ? parsed
            : throw Back(start);
        _next += _text.AsSpan(_next) is ['L', ..] ? 1 : 0;
        return sign * value;
    }

    private StanException Back(int start)
    {
        _next = start;
        return Unexpected("a number");
    }

    private Datum Call(string function, int start)
    {
        List<(string? Name, Datum Value)> arguments = [];
        while (!Skip(")"))
        {
            int before = arguments.Count == 0 || Skip(",") ? _next : throw Unexpected("',' or ')'");
            string? name = Name() is { } word && Skip("=") ? word : null;
            _next = name is null ? before : _next;
            arguments.Add((name, Value()));
        }

        Datum? dimensions = arguments.Find(argument => argument.Name is ".Dim" or "dim").Value;
        return (function, arguments.FirstOrDefault().Value) switch
        {
            ("c", _) => arguments.Select(argument => argument.Value).FirstOrDefault(part => part is Unreadable) ?? Join(arguments),
            ("list", _) => new Unreadable("is a list, not numbers"),
            ("integer" or "double" or "numeric" or "logical", null) => new Numbers([0], []),
            ("integer" or "double" or "numeric" or "logical", Numbers { Values: [var count] }) => Sequence(count, _ => 0),
            ("structure", Numbers numbers) when dimensions is Numbers sizes => Shaped(numbers.Values, sizes.Values),
            ("structure" or "as.integer" or "as.numeric", { } plain) => plain,
            _ => throw new Position(source, start).Error(
                $"This calls R's {function}, but a data file is not run. Write it with stan_rdump."),
        };
    }

    private static Numbers Join(List<(string? Name, Datum Value)> parts)
    {
        double[] values = [.. parts.SelectMany(part => ((Numbers)part.Value).Values)];
        return new Numbers([values.Length], values);
    }

    private static Datum Shaped(double[] values, double[] sizes)
    {
        int[] shape = Array.ConvertAll(sizes, size => (int)size);
        return Array.TrueForAll(sizes, size => size is >= 0 and <= int.MaxValue && double.IsInteger(size))
            && sizes.Aggregate(1.0, (count, size) => count * size) == values.Length
            ? new Numbers(shape, ByRows(values, shape))
            : new Unreadable(
                FormattableString.Invariant($"has {values.Length} values, which do not fill its dimensions {string.Join(" x ", shape)}"));
    }
}
