using System.Text;

namespace Inference.Reports;

/// <summary>Writes a file whole or not at all, so that a full disk or a crash never leaves half of one.</summary>
internal static class OutputFile
{
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    public static void Write(string path, Action<Stream> write)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
        string unfinished = Path.Combine(folder, "." + Path.GetRandomFileName());
        try
        {
            Directory.CreateDirectory(folder);
            using (FileStream stream = File.Create(unfinished))
            {
                write(stream);
            }

            File.Move(unfinished, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"'{path}' could not be written: {error.Message.Replace(unfinished, path, StringComparison.Ordinal)}", error);
        }
        finally
        {
            if (File.Exists(unfinished))
            {
                File.Delete(unfinished);
            }
        }
    }
}
