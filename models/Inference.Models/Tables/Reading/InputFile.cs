namespace Inference.Models.Tables.Reading;

/// <summary>Opens users' files, and names them in messages.</summary>
internal static class InputFile
{
    public static string NameOf(string path) => path == "-" ? "standard input" : SafeText.ForTerminal(path);

    public static string Place(string name, int rowNumber) => FormattableString.Invariant($"{name}, row {rowNumber}");

    public static Stream Open(string path)
    {
        if (path == "-")
        {
            return Console.OpenStandardInput();
        }

        try
        {
            // Excel keeps the file that it shows open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            string problem = error switch
            {
                _ when path.Length == 0 => "The name of the file is empty.",
                _ when Directory.Exists(path) => $"{NameOf(path)} is a folder, not a file.",
                FileNotFoundException or DirectoryNotFoundException => $"The file {NameOf(path)} does not exist.",
                _ => $"The file {NameOf(path)} cannot be opened: {SafeText.ForTerminal(error.Message)}",
            };
            throw new InputException(problem, error);
        }
    }
}
