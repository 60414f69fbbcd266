using System.Globalization;
using System.IO.Compression;
using Inference.Common;
using Inference.Results;

namespace Inference.Storage;

/// <summary>One chain read from a CSV file as CmdStan, rstan or we write it, without its warm-up draws.</summary>
internal sealed class StanCsvFile
{
    private readonly string _path;
    private readonly Dictionary<string, string> _settings = new(StringComparer.OrdinalIgnoreCase);
    private bool _hasEnded, _hasAdapted, _metricFollows;

    /// <param name="path">The file's name, for messages.</param>
    /// <param name="text">Its text.</param>
    /// <param name="endsInMidLine">Whether the last line has no line end, and so may have been cut short.</param>
    /// <param name="mostRows">The rows after which the rest of the file is left unread.</param>
    public StanCsvFile(string path, TextReader text, bool endsInMidLine, int mostRows = int.MaxValue)
    {
        _path = path;
        int number = 0;
        while ((Names.Length == 0 || Rows.Count < mostRows) && text.ReadLine() is { } line)
        {
            number++;
            line = line.Trim().TrimEnd(',');
            if (IsComment(line.TrimStart('"')))
            {
                ReadComment(line.Trim('"'), number);
            }
            else if (line.Length == 0)
            {
                continue;
            }
            else if (Names.Length == 0)
            {
                ReadHeader(line, number);
            }
            else if (!(endsInMidLine && !_hasEnded && ExpectedDraws is not null && text.Peek() < 0))
            {
                Rows.Add(ReadRow(line, number));
            }
        }

        if (Names.Length == 0)
        {
            throw new InputException($"{path} has no header line of column names, so it is not a Stan CSV file.");
        }

        // The first row of a variational fit is the approximation's mean, and no draw.
        if (Method == "variational" && Rows.Count > 0)
        {
            Rows.RemoveAt(0);
        }

        // Where no comment marks the end of warm-up, the settings say how many rows it has.
        bool hasNoWarmup = "fixed_param".Equals(Text("algorithm") ?? Text("sampler_t"), StringComparison.OrdinalIgnoreCase);
        if (!_hasAdapted && Setting("save_warmup") > 0 && !hasNoWarmup)
        {
            Rows.RemoveRange(0, (int)Math.Min(Rows.Count, Thinned(Setting("num_warmup") ?? Setting("warmup")) ?? 0));
        }
    }

    public string[] Names { get; private set; } = [];

    public List<double[]> Rows { get; } = [];

    /// <summary>The variables that our own comments declare; none in other programs' files.</summary>
    public List<PosteriorVariable> Variables { get; } = [];

    /// <summary>How the draws were made, if the file says. For a variational fit, rstan names only the algorithm.</summary>
    public string? Method => Text("algorithm") is "meanfield" or "fullrank" || Names.Contains("log_g__") ? "variational" : Text("method");

    /// <summary>The step size that warm-up arrived at, or NaN.</summary>
    public double StepSize => TryParse(Text("Step size"), out double size) ? size : double.NaN;

    /// <summary>The diagonal of the inverse metric, if the file has just that.</summary>
    public double[] MetricDiagonal { get; private set; } = [];

    public int? MaxDepth => (int?)(Setting("max_depth") ?? Setting("max_treedepth"));

    /// <summary>The draws that the run was to make, if the file says.</summary>
    public long? ExpectedDraws =>
        Approximation.Of(Names, Method) is not null ? null : Thinned(Setting("num_samples") ?? (Setting("iter") - Setting("warmup")));

    public static StanCsvFile Read(string path, int mostRows = int.MaxValue)
    {
        try
        {
            // A chain that is still running may be read.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            bool isCompressed = false, endsInMidLine = false;
            if (file.CanSeek && file.Length > 2)
            {
                isCompressed = Gzip.Opens(file);
                file.Seek(-1, SeekOrigin.End);
                endsInMidLine = !isCompressed && file.ReadByte() is not ('\n' or '\r' or 0);
                file.Position = 0;
            }

            using var text = new StreamReader(isCompressed ? new GZipStream(file, CompressionMode.Decompress) : file);
            return new StanCsvFile(path, text, endsInMidLine, mostRows);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}", error);
        }
    }

    // A row whose first cell is a spreadsheet's error must not vanish as a comment.
    private static bool IsComment(string line) =>
        line.StartsWith('#') && line.Split(',')[0].TrimEnd('"') is not ("#N/A" or "#DIV/0!" or "#NUM!" or "#VALUE!" or "#REF!" or "#NAME?");

    public string? Text(string key) => _settings.GetValueOrDefault(key);

    private long? Setting(string key) => Text(key)?.ToUpperInvariant() switch
    {
        "TRUE" => 1,
        "FALSE" => 0,
        var text => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null,
    };

    private long? Thinned(long? iterations) => Setting("thin") is > 1 and long thin ? (iterations + thin - 1) / thin : iterations;

    private void ReadComment(string line, int number)
    {
        if (line.StartsWith(StanCsvWriter.VariableComment, StringComparison.Ordinal)
            && Setting(StanCsvWriter.VersionKey) == StanCsvWriter.Version)
        {
            Variables.Add(ReadVariable(line[StanCsvWriter.VariableComment.Length..].Split('|'), number));
        }
        else if (line.Contains("Adaptation terminated", StringComparison.Ordinal))
        {
            if (_hasAdapted)
            {
                throw new InputException($"{_path}, line {number}: a second chain begins here. Give each chain its own file.");
            }

            _hasAdapted = true;
            Rows.Clear();
        }
        else if (line.Split('=') is [var key, var value])
        {
            _settings.TryAdd(key.Trim('#', ' '), value.Replace("(Default)", "", StringComparison.Ordinal).Trim());
        }
        else if (_metricFollows)
        {
            MetricDiagonal = [.. line.TrimStart('#').Split(',').Select(cell => TryParse(cell.Trim(), out double each) ? each : double.NaN)];
        }

        _metricFollows = line.Contains("Diagonal elements of inverse mass matrix", StringComparison.Ordinal);
        _hasEnded |= line.Contains("Elapsed Time", StringComparison.Ordinal);
    }

    private PosteriorVariable ReadVariable(string[] fields, int number)
    {
        try
        {
            int[] shape = fields[2] == "scalar"
                ? []
                : [.. fields[2].Split('x').Select(extent => int.Parse(extent, CultureInfo.InvariantCulture))];
            string[]? labels = fields.Length > 3 ? [.. fields[3..].Select(Uri.UnescapeDataString)] : null;
            return new PosteriorVariable(Uri.UnescapeDataString(fields[0]), shape, Enum.Parse<VariableKind>(fields[1]), labels);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException or IndexOutOfRangeException)
        {
            throw new InputException($"{_path}, line {number}: the comment that describes a variable is damaged. Delete that line.", error);
        }
    }

    private void ReadHeader(string line, int number)
    {
        if (Text("method") is { } method && !method.StartsWith("sampl", StringComparison.Ordinal)
            && method is not ("generate_quantities" or "variational" or "pathfinder" or "laplace"))
        {
            throw new InputException($"{_path} is from Stan's {method} method, and so does not hold draws.");
        }

        Names = [.. line.Split(',').Select(name => name.Trim().Trim('"'))];
        if (Names.Any(name => name.Length == 0 || name.AsSpan().ContainsAny(";\t\0\uFFFD")
            || (TryParse(name, out double value) && double.IsFinite(value))))
        {
            throw new InputException(
                $"{_path}, line {number}: expected a name for each column, separated by commas and in UTF-8, as in a Stan CSV file.");
        }
    }

    private double[] ReadRow(string line, int number)
    {
        int count = line.AsSpan().Count(',') + 1;
        if (count != Names.Length)
        {
            throw new InputException($"{_path}, line {number}: there are {count} values, but the header has {Names.Length} columns.");
        }

        double[] row = new double[count];
        int column = 0;
        foreach (Range range in line.AsSpan().Split(','))
        {
            ReadOnlySpan<char> cell = line.AsSpan(range).Trim().Trim('"');
            if (!TryParse(cell, out row[column]))
            {
                throw new InputException($"{_path}, line {number}, column {Names[column]}: expected a number, but found \"{cell}\".");
            }

            column++;
        }

        return row;
    }

    private static bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        value = cell.ToString().ToUpperInvariant() switch
        {
            "INF" or "+INF" => double.PositiveInfinity,
            "-INF" => double.NegativeInfinity,
            "NA" => double.NaN,
            _ => 0,
        };
        return value != 0;
    }
}
