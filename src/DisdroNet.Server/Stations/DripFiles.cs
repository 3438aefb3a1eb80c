using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using DisdroNet.Server.Hosting;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Server.Stations;

/// <summary>Reads a drip test as <c>disdronet spread</c> does, from WAV or a list of peaks. The file is not kept.</summary>
internal sealed class DripFiles(ServerLimits limits, QueryGate gate)
{
    /// <param name="open">Gets the most bytes that may be read.</param>
    /// <exception cref="Core.BadInputException">The file cannot be read, or the test must be done again.</exception>
    public async Task<DripTest> ReadAsync(string name, long length, Func<long, Stream> open, CancellationToken cancellation)
    {
        await using var source = length <= limits.BodyBytes
            ? open(limits.BodyBytes)
            : throw new InputTooLargeException($"The file is larger than {limits.BodyMegabytes} MB. Read it with 'disdronet spread'.");
        using var file = await StagedFile.CopyAsync(name, source, cancellation);
        using var place = await gate.Products.EnterAsync(cancellation);
        return await Task.Run(() => AnalyseAsync(file, cancellation), cancellation);
    }

    private async Task<DripTest> AnalyseAsync(StagedFile file, CancellationToken cancellation)
    {
        if (DripRecording.IsWav(file.Content))
        {
            using var audio = AudioSource.FromStream(file.Content, file.Name);
            return await DripRecording.AnalyseAsync(audio, new AudioOptions(), cancellation);
        }

        try
        {
            // Only the time between peaks matters, so any zone will do.
            return DripTest.Of(SeriesReader.Read(file.Content, SeriesKind.Peaks, new ReadOptions { TimeZone = "UTC" }, limits.ForReading).Observations.Peaks.Span);
        }
        catch (ReadOptionException open)
        {
            throw new Core.BadInputException($"{open.Cause} Save the list with the columns time,amplitude, and times such as 2025-06-01T12:00:00.125Z.", open);
        }
    }
}
