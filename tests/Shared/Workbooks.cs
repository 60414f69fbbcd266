using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace Inference.Testing;

/// <summary>The smallest workbooks that hold some rows. A cell that is a plain number is stored as a number.</summary>
internal static class Workbooks
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Xlsx(IEnumerable<string[]> rows, string merged = null) => XlsxOfXml(
        rows.Select((row, index) => FormattableString.Invariant($"<row r=\"{index + 1}\">{string.Concat(row.Select(CellXml))}</row>")),
        merged is null ? "" : $"<mergeCells><mergeCell ref=\"{merged}\"/></mergeCells>");

    public static byte[] XlsxOfXml(IEnumerable<string> sheetData, string after = "")
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, params IEnumerable<string> parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name, CompressionLevel.Fastest).Open());
                foreach (string part in parts)
                {
                    writer.Write(part);
                }
            }

            Add("xl/workbook.xml", $"""
                <workbook xmlns="{Main}" xmlns:r="{Relationships}"><sheets><sheet name="Data" sheetId="1" r:id="r1"/></sheets></workbook>
                """);
            Add("xl/_rels/workbook.xml.rels", $"""
                <Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
                <Relationship Id="r1" Type="{Relationships}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>
                """);
            Add("xl/worksheets/sheet1.xml", [$"<worksheet xmlns=\"{Main}\"><sheetData>", .. sheetData, $"</sheetData>{after}</worksheet>"]);
        }

        return bytes.ToArray();
    }

    /// <summary>An Excel 2 sheet: a start record, a record for each cell, and an end record. It holds Latin-1 text only.</summary>
    public static byte[] Xls(IEnumerable<string[]> rows)
    {
        var bytes = new MemoryStream();
        void Add(ushort kind, params byte[] body) =>
            bytes.Write([.. BitConverter.GetBytes(kind), .. BitConverter.GetBytes((ushort)body.Length), .. body]);

        Add(0x09, 2, 0, 0x10, 0);
        foreach ((int row, string[] cells) in rows.Index())
        {
            foreach ((int column, string cell) in cells.Index().Where(cell => cell.Item.Length > 0))
            {
                byte[] place = [.. BitConverter.GetBytes((ushort)row), .. BitConverter.GetBytes((ushort)column), 0, 0, 0];
                if (IsNumber(cell, out double number))
                {
                    Add(0x03, [.. place, .. BitConverter.GetBytes(number)]);
                }
                else
                {
                    Add(0x04, [.. place, (byte)cell.Length, .. Encoding.Latin1.GetBytes(cell)]);
                }
            }
        }

        Add(0x0A);
        return bytes.ToArray();
    }

    private static string CellXml(string cell) =>
        cell.Length == 0 ? "<c/>"
        : IsNumber(cell, out _) ? $"<c><v>{cell}</v></c>"
        : $"<c t=\"inlineStr\"><is><t xml:space=\"preserve\">{SecurityElement.Escape(cell)}</t></is></c>";

    private static bool IsNumber(string cell, out double number) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number)
        && cell is not ['0', >= '0' and <= '9', ..];
}
