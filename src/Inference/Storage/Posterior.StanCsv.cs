using Inference.Storage;

namespace Inference;

public sealed partial class Posterior
{
    /// <summary>Reads chains that CmdStan, rstan or <see cref="WriteStanCsv"/> wrote, leaving out any warm-up draws.</summary>
    /// <param name="paths">A file for each chain, which may be gzipped. Stan's <c>theta.1</c> becomes <c>theta[0]</c>.</param>
    /// <exception cref="InputException">A file cannot be read, or the files' columns differ.</exception>
    public static Posterior ReadStanCsv(params IReadOnlyList<string> paths) => ChainFolder.Read(paths);

    /// <summary>
    /// Writes chain-1.csv, chain-2.csv and so on in Stan's CSV format, at full precision, replacing files of those names.
    /// </summary>
    /// <param name="folder">Created if need be. It may be the run's own output folder, but not another run's.</param>
    /// <returns>The files' paths.</returns>
    public IReadOnlyList<string> WriteStanCsv(string folder) => new ChainFolder(this).Write(folder);
}
