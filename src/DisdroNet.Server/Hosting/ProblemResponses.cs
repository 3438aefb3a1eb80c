using System.Globalization;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;
using Npgsql;

namespace DisdroNet.Server.Hosting;

/// <summary>Turns the failures that we expect into RFC 9457 problem details.</summary>
internal sealed class ProblemResponses : IExceptionHandler
{
    private const int NoSpaceLeft = 28;
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    private static readonly TimeSpan UsualWait = TimeSpan.FromSeconds(5);

    public ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken) => TryAnswerAsync(httpContext, exception);

    public static async ValueTask<bool> TryAnswerAsync(HttpContext context, Exception error)
    {
        if (Describe(error) is not { } problem)
        {
            return false;
        }

        if (problem.Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            var wait = (error as RefusedException)?.RetryAfter ?? UsualWait;
            context.Response.Headers.RetryAfter = Math.Max(1, Math.Ceiling(wait.TotalSeconds)).ToString(CultureInfo.InvariantCulture);
        }

        await TypedResults.Problem(problem).ExecuteAsync(context);
        return true;
    }

    /// <returns>Null for a failure that is a bug.</returns>
    public static ProblemDetails? Describe(Exception error) => error switch
    {
        InputTooLargeException => Problem(StatusCodes.Status413PayloadTooLarge, error.Message),
        BadInputException { Line: { } line } => WithLine(Problem(StatusCodes.Status400BadRequest, error.Message), line),
        BadInputException => Problem(StatusCodes.Status400BadRequest, error.Message),
        RefusedException refused => Problem(refused.Status, error.Message),
        BadHttpRequestException bad => Problem(bad.StatusCode, $"{error.Message} {error.InnerException?.Message}".TrimEnd()),
        IOException { HResult: NoSpaceLeft or WindowsDiskFull } => Problem(StatusCodes.Status503ServiceUnavailable, "The server's disk is full. Send it again later."),
        _ when IsUnstorableText(error.GetBaseException()) => Problem(StatusCodes.Status400BadRequest, "A text holds a NUL, or is not valid Unicode."),
        _ when Database.IsAway(error) => Problem(StatusCodes.Status503ServiceUnavailable, "The database cannot take this now. Send it again shortly."),
        _ => null,
    };

    private static bool IsUnstorableText(Exception error) =>
        error is EncoderFallbackException or PostgresException { SqlState: PostgresErrorCodes.CharacterNotInRepertoire or PostgresErrorCodes.UntranslatableCharacter };

    private static ProblemDetails Problem(int status, string detail) => new() { Status = status, Detail = detail };

    private static ProblemDetails WithLine(ProblemDetails problem, long line)
    {
        problem.Extensions["line"] = line;
        return problem;
    }
}

internal static class ProblemResponsesSetup
{
    public static void UseProblemDetails(this WebApplication app)
    {
        app.UseExceptionHandler();

        // Written directly, since the framework's own fall back to plain text for a client that accepts only CSV.
        app.UseStatusCodePages(status => TypedResults.Problem(statusCode: status.HttpContext.Response.StatusCode).ExecuteAsync(status.HttpContext));
    }

    /// <summary>For middleware, which can answer without the cost of throwing.</summary>
    public static async Task RefuseAsync(this HttpContext context, RefusedException refusal) => await ProblemResponses.TryAnswerAsync(context, refusal);
}
