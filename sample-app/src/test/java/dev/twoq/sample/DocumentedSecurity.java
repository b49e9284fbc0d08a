package dev.twoq.sample;

import static org.springframework.security.config.Customizer.withDefaults;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** The filter chain of docs/live-changes.md. A test holds the page to it. */
@Configuration(proxyBeanMethods = false)
@Profile("documented-security")
class DocumentedSecurity {
  @Bean
  SecurityFilterChain security(HttpSecurity http) throws Exception {
    http.authorizeHttpRequests(
        requests -> {
          requests.requestMatchers("/actuator/twoq/**").hasRole("OPS");
          requests.anyRequest().authenticated();
        });
    http.csrf(csrf -> csrf.ignoringRequestMatchers("/actuator/twoq/**"));
    return http.formLogin(withDefaults()).httpBasic(withDefaults()).build();
  }
}
