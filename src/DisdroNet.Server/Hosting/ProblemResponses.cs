using DisdroNet.Core;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Hosting;

/// <summary>Turns the failures that we expect into RFC 9457 problem details.</summary>
internal sealed class ProblemResponses : IExceptionHandler
{
    private const string RetryAfterSeconds = "5";

    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (Describe(exception) is not { } problem)
        {
            return false;
        }

        if (problem.Status == StatusCodes.Status503ServiceUnavailable)
        {
            httpContext.Response.Headers.RetryAfter = RetryAfterSeconds;
        }

        await TypedResults.Problem(problem).ExecuteAsync(httpContext);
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
        _ when Database.IsAway(error) => Problem(StatusCodes.Status503ServiceUnavailable, "The database cannot take this now. Send it again shortly."),
        _ => null,
    };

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
}
