namespace Inference;

/// <summary>The one way in which the engine and the model families run a fit as a task.</summary>
public static class BackgroundFits
{
    /// <summary>Runs a fit on a thread of its own.</summary>
    /// <remarks>
    /// Once cancellation is requested, the task ends as cancelled, with a <see cref="FitCanceledException"/>: it never completes with
    /// unfinished draws. Progress goes to <see cref="SampleOptions.Progress"/>.
    /// </remarks>
    /// <param name="options">How to sample. Its own token cancels the task too.</param>
    /// <param name="fit">Does the work, with options whose token stands for both.</param>
    /// <param name="cancellationToken">Cancels the task.</param>
    public static async Task<T> RunAsync<T>(
        this SampleOptions options, Func<SampleOptions, T> fit, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(fit);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken, cancellationToken);
        T? result = default;
        try
        {
            result = await Task.Factory.StartNew(
                () => fit(options with { CancellationToken = either.Token }), either.Token, TaskCreationOptions.LongRunning,
                TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (either.IsCancellationRequested)
        {
            // It is thrown again below, with the caller's own token.
        }

        return either.IsCancellationRequested
            ? throw new FitCanceledException(
                result, cancellationToken.IsCancellationRequested ? cancellationToken : options.CancellationToken)
            : result!;
    }
}

/// <summary>A fit that ran as a task was cancelled.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1032", Justification = "Only the engine throws it.")]
public sealed class FitCanceledException : OperationCanceledException
{
    internal FitCanceledException(object? partial, CancellationToken token)
        : base("The fit was cancelled.", token) => Partial = partial;

    /// <summary>What the fit returned as it stopped, such as a posterior with the finished draws; null if it had nothing.</summary>
    public object? Partial { get; }
}
