using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Upload;

/// <summary>Empties the spool into the server. A batch leaves the spool only against a receipt, or to be set aside.</summary>
internal sealed class Uploader(Collector collector, Spool spool, ServerLink link, Progress progress, TimeProvider clock)
{
    private readonly BackOff backOff = new();
    private readonly SortedDictionary<SeriesKind, Reply.Stored> totals = [];
    private readonly long started = clock.GetTimestamp();
    private string? trouble;

    public int Rejected { get; private set; }

    /// <summary>A line for each series that the server has acknowledged.</summary>
    public IEnumerable<string> Summary =>
        totals.Select(total => $"{total.Key.Name()}: {total.Value.Accepted} accepted, {total.Value.Duplicates} already on the server");

    private TimeSpan Now => clock.GetElapsedTime(started);

    /// <param name="patience">How long to go on trying without any batch getting through.</param>
    /// <exception cref="BadInputException">Batches are left in the spool.</exception>
    public async Task SendOnceAsync(TimeSpan patience, CancellationToken cancellation)
    {
        collector.Collect(cancellation);
        var (total, giveUpAt) = (spool.Waiting.Count, Now + patience);
        while (spool.Waiting.Count > 0)
        {
            progress.Report(1 - (double)spool.Waiting.Count / total);
            if (await SendNextAsync(cancellation) is not { } setback)
            {
                giveUpAt = Now + patience;
                continue;
            }

            if (setback.IsRefusal || Now + setback.Wait > giveUpAt)
            {
                throw new BadInputException($"{setback.Reason}. Nothing is lost: the next run sends what waits in '{spool.Folder}'.");
            }

            Tell(setback);
            await WaitUntilAsync(Now + setback.Wait, cancellation);
        }
    }

    /// <summary>Runs until cancelled. The files are read at every interval, link or no link, so that a rotation takes nothing away.</summary>
    /// <param name="checkIn">After so long with nothing to send, an empty upload lets the neighbours tell a dead sensor from a dead link.</param>
    public async Task FollowAsync(TimeSpan interval, TimeSpan? checkIn, CancellationToken cancellation)
    {
        var (collectAt, sendAt, idleSince) = (TimeSpan.Zero, TimeSpan.Zero, Now);
        while (true)
        {
            if (Now >= collectAt)
            {
                collector.Collect(cancellation);
                collectAt = Now + interval;
            }

            if (spool.Waiting.Count > 0)
            {
                idleSince = Now;
            }
            else if (Now - idleSince >= checkIn)
            {
                // One that fails is not repeated, since the next says the same.
                await link.CheckInAsync(cancellation);
                idleSince = Now;
            }

            if (spool.Waiting.Count > 0 && Now >= sendAt && await SendNextAsync(cancellation) is { } setback)
            {
                Tell(setback);
                sendAt = Now + setback.Wait;
            }

            await WaitUntilAsync(spool.Waiting.Count > 0 && sendAt < collectAt ? sendAt : collectAt, cancellation);
        }
    }

    private async Task WaitUntilAsync(TimeSpan time, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        while (time - Now is { Ticks: > 0 } left)
        {
            await Task.Delay(left + TimeSpan.FromMilliseconds(1), clock, cancellation);
        }
    }

    private async Task<Setback?> SendNextAsync(CancellationToken cancellation)
    {
        var batch = spool.Waiting[0];
        switch (await link.SendAsync(batch, cancellation))
        {
            case Reply.Refused refused:
                return new Setback(refused.Reason, backOff.Next(null), IsRefusal: true);
            case Reply.Failed failed:
                // The server may fail on this batch alone.
                spool.Postpone(batch);
                return new Setback(failed.Reason, backOff.Next(failed.RetryAfter), IsRefusal: false);
            case Reply.Rejected rejected:
                Rejected++;
                progress.Note($"A batch of {batch.Kind.Name()} was set aside as '{spool.SetAside(batch, rejected.Reason)}': {rejected.Reason}.");
                break;
            case Reply.Stored stored:
                spool.Remove(batch);
                if (stored.Warning is not null)
                {
                    progress.Note($"Of a batch of {batch.Kind.Name()}, {stored.Warning}.");
                }

                var sum = totals.GetValueOrDefault(batch.Kind, new Reply.Stored(0, 0));
                totals[batch.Kind] = new Reply.Stored(sum.Accepted + stored.Accepted, sum.Duplicates + stored.Duplicates);
                break;
        }

        if (trouble is not null)
        {
            progress.Note("The server takes uploads again.");
        }

        trouble = null;
        backOff.Reset();
        return null;
    }

    /// <summary>A long outage gets one line in the log, not one for each try.</summary>
    private void Tell(Setback setback)
    {
        if (setback.Reason != trouble)
        {
            progress.Note($"{setback.Reason}. The records wait in the spool, and are tried again.");
        }

        trouble = setback.Reason;
    }

    private sealed record Setback(string Reason, TimeSpan Wait, bool IsRefusal);
}
