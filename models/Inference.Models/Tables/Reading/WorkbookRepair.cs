using System.IO.Compression;
using System.Xml;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Rewrites what ExcelDataReader would misread in an .xlsx: the namespaces of a strict workbook, date1904="true", which it knows only as
/// "1", and errors and formulas with no saved value, which it gives as blanks.
/// </summary>
internal static class WorkbookRepair
{
    private const string Strict = "http://purl.oclc.org/ooxml/", Usual = "http://schemas.openxmlformats.org/";

    /// <summary>Whether these bytes of a part show that it may need repair.</summary>
    public static bool IsCalledFor(ReadOnlySpan<byte> xml) =>
        xml.IndexOf("<f>"u8) >= 0 || xml.IndexOf("<f "u8) >= 0 || xml.IndexOf(":f>"u8) >= 0 || xml.IndexOf(":f "u8) >= 0
        || xml.IndexOf("t=\"e\""u8) >= 0 || xml.IndexOf("date1904"u8) >= 0 || xml.IndexOf("purl.oclc.org/ooxml"u8) >= 0;

    public static MemoryStream Apply(MemoryStream bytes, HashSet<string> parts)
    {
        var repaired = new MemoryStream();
        using (ZipArchive source = new(bytes, ZipArchiveMode.Read), target = new(repaired, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                using Stream from = entry.Open(), to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                if (parts.Contains(entry.FullName))
                {
                    Rewrite(from, to);
                }
                else
                {
                    from.CopyTo(to);
                }
            }
        }

        repaired.Position = 0;
        return repaired;
    }

    // .../ooxml/spreadsheetml/main is .../spreadsheetml/2006/main, and likewise the relationships.
    private static string Transitional(string uri) =>
        uri.StartsWith(Strict, StringComparison.Ordinal) && uri[Strict.Length..].Split('/', 2) is [var area, var rest]
            ? $"{Usual}{area}/2006/{rest}"
            : uri;

    private static void Rewrite(Stream from, Stream to)
    {
        using XmlReader reader = XmlReader.Create(from, new XmlReaderSettings { CheckCharacters = false });
        using XmlWriter writer = XmlWriter.Create(to, new XmlWriterSettings { CheckCharacters = false });
        bool awaitsValue = false, isText = false, inValue = false;
        while (reader.Read())
        {
            if (reader.Depth > 100)
            {
                throw new InvalidDataException("The elements of a part are nested without end.");
            }

            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    // An empty text is a value that a formula may have. An empty number is not.
                    isText = reader.LocalName == "c" ? reader.GetAttribute("t") == "str" : isText;
                    inValue = reader.LocalName is "v" or "t";
                    awaitsValue = reader is { LocalName: "f", Depth: 4 } || (awaitsValue && !(inValue && isText));
                    WriteElement(reader, writer);
                    break;
                case XmlNodeType.EndElement:
                    if (reader.LocalName == "c" && awaitsValue)
                    {
                        WriteMark(writer, Transitional(reader.NamespaceURI));
                    }

                    (inValue, awaitsValue) = (false, awaitsValue && reader.LocalName != "c");
                    writer.WriteEndElement();
                    break;
                case XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace
                    when reader.Depth > 0:
                    awaitsValue &= !(inValue && reader.NodeType != XmlNodeType.Whitespace);
                    writer.WriteString(reader.Value);
                    break;
            }
        }
    }

    private static void WriteMark(XmlWriter writer, string space)
    {
        writer.WriteStartElement("is", space);
        writer.WriteElementString("t", space, CellText.UnsavedFormula);
        writer.WriteEndElement();
    }

    private static void WriteElement(XmlReader reader, XmlWriter writer)
    {
        bool isEmpty = reader.IsEmptyElement;
        writer.WriteStartElement(reader.Prefix, reader.LocalName, Transitional(reader.NamespaceURI));
        while (reader.MoveToNextAttribute())
        {
            string value = (reader.LocalName, reader.Value) switch
            {
                ("date1904", "true") => "1",
                ("t", "e") => "str",
                _ => Transitional(reader.Value),
            };
            writer.WriteAttributeString(reader.Prefix, reader.LocalName, Transitional(reader.NamespaceURI), value);
        }

        if (isEmpty)
        {
            writer.WriteEndElement();
        }
    }
}
