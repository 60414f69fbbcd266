using System.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>Names the formats that are known but not read, each with a line that turns it into CSV.</summary>
internal static class OtherFormats
{
    private const string FromRData = "In R: x <- load(\"FILE\"); write.csv(get(x[1]), \"data.csv\", row.names = FALSE)";
    private const string FromRds = "In R: write.csv(readRDS(\"FILE\"), \"data.csv\", row.names = FALSE)";

    public static void Refuse(ReadOnlySpan<byte> head, string name)
    {
        string bytes = Encoding.Latin1.GetString(head), start = bytes.TrimStart();
        bool StartsWith(params string[] marks) => Array.Exists(marks, mark => start.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        bool Has(int at, string mark) => bytes.AsSpan(Math.Min(at, bytes.Length)).StartsWith(mark);
        bool IsNamed(params string[] ends) => Array.Exists(ends, end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase));

        // R packs its files with bzip2 or xz on request, and then only the name tells what is inside.
        bool isBzip = Has(0, "BZh") && Has(4, "1AY&SY"), isXz = Has(0, "\u00FD7zXZ");
        (string Format, string Export)? known = start switch
        {
            _ when StartsWith("RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n") || ((isBzip || isXz) && IsNamed(".rda", ".rdata")) =>
                ("an R data file", FromRData),
            _ when StartsWith("X\n\0\0") || ((isBzip || isXz) && IsNamed(".rds")) => ("an R data file", FromRds),
            _ when Has(12, "\u00C2\u00EA\u0081\u0060") => ("a SAS data set", ByR("haven::read_sas")),
            _ when StartsWith("HEADER RECORD*******LIB") => ("a SAS transport file", ByR("haven::read_xpt")),
            _ when bytes.Contains("SPSS PORT FILE", StringComparison.Ordinal) => ("an SPSS portable file", ByR("haven::read_por")),
            _ when Has(8, "ENCRYPTEDSAV") => ("an SPSS file with a password", "In SPSS, save a copy without one."),
            _ when head is [>= 102 and <= 107, 0 or 1 or 2, 1, 0, ..] => ("a data file of Stata 5 or earlier", ByR("haven::read_dta")),
            _ when StartsWith("PAR1\u0015") => ("a Parquet file", ByR("arrow::read_parquet")),
            _ when StartsWith("ARROW1\0", "FEA1\0") => ("an Arrow or Feather file", ByR("arrow::read_feather")),
            _ when head is [0x03 or 0x30 or 0x83 or 0x8B or 0xF5, _, >= 1 and <= 12, >= 1 and <= 31, _, _, _, 0, ..] =>
                ("a dBase table", ByR("foreign::read.dbf")),
            _ when StartsWith("SQLite format 3\0") =>
                ("an SQLite database", "In a shell: sqlite3 -header -csv FILE \"select * from TABLE\" > data.csv"),
            _ when Has(4, "Standard Jet DB") || Has(4, "Standard ACE DB") =>
                ("an Access database, as of Epi Info", "In a shell: mdb-export FILE TABLE > data.csv"),
            _ when StartsWith("MATLAB 5.0 MAT", "MATLAB 7.3 MAT") =>
                ("a MATLAB file", "In MATLAB: load FILE; writetable(TABLE, \"data.csv\")"),
            _ when Has(0, "\u0093NUMPY") => ("a NumPy array", ByPandas("DataFrame(numpy.load(\"FILE\"))")),
            _ when head is [0x80, 4 or 5, 0x95, ..] => ("a Python pickle", ByPandas("read_pickle(\"FILE\")")),
            _ when Has(0, "\u0089HDF") || StartsWith("CDF\u0001", "CDF\u0002") =>
                ("a NetCDF file", "In Python: xarray.open_dataset(\"FILE\").to_dataframe().to_csv(\"data.csv\")"),
            _ when StartsWith("%PDF-") => ("a PDF document", "Copy its table into a spreadsheet."),
            _ when isBzip => ("packed with bzip2", "In a shell: bzip2 -dc FILE > data.csv"),
            _ when isXz => ("packed with xz", "In a shell: xz -dc FILE > data.csv"),
            _ when Has(0, "(\u00B5/\u00FD") => ("packed with zstd", "In a shell: zstd -dc FILE > data.csv"),
            _ when Has(0, "7z\u00BC\u00AF") || Has(0, "Rar!\u001A") => ("a 7-Zip or RAR archive", "In a shell: 7z x FILE"),
            _ when Has(0, "\u001F\u008B") => ("packed with gzip twice", "In a shell: gzip -dc FILE > data.csv.gz"),
            _ when StartsWith("version https://git-lfs") =>
                ("a pointer of Git LFS", "In its repository, get the file itself: git lfs pull"),
            _ when StartsWith("<?xml", "<!doctype", "<html", "<table") => ("a web page or XML", ByPandas("read_html(\"FILE\")[0]")),
            _ when StartsWith("{\"", "[{", "{\n", "[\n", "{\r", "[\r") => ("JSON", ByPandas("read_json(\"FILE\")")),
            _ => null,
        };
        if (known is var (format, export))
        {
            throw Error(name, format, export);
        }
    }

    /// <summary>The file's name goes into the line only if no shell or interpreter could take it for code.</summary>
    public static InputException Error(string name, string format, string export)
    {
        bool isPlain = name[0] != '-' && name.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '_' or '-' or '/');
        return new($"{name} is {format}, which cannot be read as a table. Save it as CSV or .xlsx. "
            + (isPlain ? export.Replace("FILE", name, StringComparison.Ordinal) : export));
    }

    private static string ByR(string reader) => $"In R: write.csv({reader}(\"FILE\"), \"data.csv\", row.names = FALSE)";

    private static string ByPandas(string frame) => $"In Python: pandas.{frame}.to_csv(\"data.csv\", index=False)";
}
