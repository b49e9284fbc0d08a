package dev.twoq.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.twoq.spring.servers.Programs;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The dashboard and the sample's page while the server stalls, stops and returns. */
class DashboardOutageTest extends BrowserTest {
  @Test
  void aChangeIsPendingForAsLongAsTheServerStalls() {
    try (RunningSample sample = new RunningSample("spring.profiles.active=stall")) {
      Stall stall = sample.context.getBean(Stall.class);
      browser.get(sample.url(DASHBOARD));
      String settings = unfold(PRODUCTS + ".settings");
      try (stall) {
        type(settings + "[name=size]", "500\n\n");
        // A poll that was sent after the change has now timed out.
        shows("#banner", "not answering");
        shows(settings + ".outcome", "Pending");
        type(settings + "[name=ghostRatio]", "0.1");
      }
      shows(PRODUCTS + ".held", "of 500 entries");
      showsNothing("#banner");
      shows(settings + ".outcome", "Applied");
      assertThat(stall.posts).hasValue(1);
      assertThat(find(settings + "[name=ghostRatio]").getDomProperty("value")).isEqualTo("0.1");
    }
  }

  @Test
  void anOutageIsInViewAndItsMessagesGoAfterARestart() throws IOException {
    String port = "server.port=" + Programs.freePort();
    String settings = PRODUCTS + ".settings ";
    try (RunningSample sample = new RunningSample(port)) {
      browser.get(sample.url("/"));
      shows("#shoppers", "No shoppers are running");
      browser.switchTo().frame(0);
      clickAndConfirm(unfold(PRODUCTS + ".settings") + ".switch");
      shows(settings + ".outcome", "Switched off");
    }
    shows("#banner", "The server is not answering. These figures are from");
    String entries = unfold(card("quotes") + ".entries");
    clickAndConfirm(entries + ".clear");
    shows(entries + ".outcome", "may or may not have been done");
    browser.executeScript("scrollTo(0, document.body.scrollHeight)");
    assertInView("#banner");

    browser.switchTo().defaultContent();
    shows("#shoppers", "The server is away");
    click("#scan");
    shows("#failure", "The scan failed");
    assertFocusOn("#scan");
    screenshot("server-away");

    try (RunningSample restarted = new RunningSample(port)) {
      assertThat(browser.getCurrentUrl()).isEqualTo(restarted.url("/"));
      shows("#shoppers", "No shoppers are running");
      showsNothing("#failure");
      browser.switchTo().frame(0);
      shows(settings + ".switch", "Switch off");
      showsNothing("#banner");
      showsNothing(settings + ".outcome");
      showsNothing(entries + ".outcome");
    }
  }
}
