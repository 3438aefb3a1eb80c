using System.CommandLine;
using DisdroNet.Cli.Upload;
using DisdroNet.Core;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Commands;

internal static class UploadCommand
{
    public static Command Create()
    {
        var command = new Command("upload", $"Send a station folder to a server. The station's key is in {UploadKey.Variable} or a --key-file.");
        var flags = new UploadFlags(command);
        command.SetAction((parsed, cancellation) => RunAsync(flags.Read(parsed), cancellation));
        return command;
    }

    private static async Task RunAsync(UploadJob job, CancellationToken cancellation)
    {
        var clock = TimeProvider.System;
        using var progress = new Progress("upload");
        using var link = new ServerLink(job.Server, job.StationId, UploadKey.Read(job.KeyFile), clock);
        using var spool = new Spool(job.SpoolFolder);
        if (job.Server is { Scheme: "http", IsLoopback: false })
        {
            progress.Note("The key travels unencrypted. Use an https address.");
        }

        if (StationFolder.NoteOnStrayFiles(job.Source.Folder) is { } strays)
        {
            progress.Note(strays);
        }

        var bookmarks = job.Resend ? new Bookmarks(link.Identity, []) : Bookmarks.Load(Collector.BookmarkPath(spool), link.Identity);
        var collector = new Collector(job.Source, spool, bookmarks, progress.Note, clock);
        var uploader = new Uploader(collector, spool, link, progress, clock);
        try
        {
            await (job.Source.IsFollowed ? uploader.FollowAsync(job.Interval, job.CheckIn, cancellation) : uploader.SendOnceAsync(job.Patience, cancellation));
        }
        catch (OperationCanceledException) when (job.Source.IsFollowed)
        {
            // Being stopped is how following ends.
            return;
        }
        finally
        {
            progress.Dispose();
            uploader.Summary.ToList().ForEach(Console.WriteLine);
        }

        Conclude(job.Source, collector, uploader, progress);
    }

    private static void Conclude(UploadSource source, Collector collector, Uploader uploader, Progress progress)
    {
        foreach (var path in collector.Unfinished)
        {
            progress.Note($"{path}: its last line may be half written, and waits for a later run.");
        }

        if (collector.HeldTips > 0)
        {
            progress.Note($"The gauge's next readings could still revoke its newest tips ({collector.HeldTips}), so these wait for a later run.");
        }

        if (collector.Unreadable + uploader.Rejected > 0)
        {
            throw new BadInputException(
                $"Not everything was sent (files that cannot be read: {collector.Unreadable}; batches set aside: {uploader.Rejected}).");
        }

        if (!uploader.Summary.Any())
        {
            RequireSeries(source);
            Console.WriteLine("Nothing new to send.");
        }
    }

    private static void RequireSeries(UploadSource source)
    {
        if (source.Series.Keys.All(kind => StationFolder.FilesOf(source.Folder, kind).Count == 0))
        {
            var names = string.Join(" or ", source.Series.Keys.Select(SeriesNames.Name));
            throw new BadInputException($"{source.Folder} has no file whose name begins with {names}.");
        }
    }
}
